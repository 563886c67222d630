# SPDX-License-Identifier: GPL-2.0-only
"""The daemon as systemd and its clients meet it."""

import json
import socket
import subprocess
import unittest

from case import DaemonCase
from fake_machine import PATIENCE_S, wait_until


class Service(DaemonCase):
    def connect(self):
        client = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        self.addCleanup(client.close)
        client.connect(str(self.machine.root / "run/control"))
        client.settimeout(PATIENCE_S)
        return client

    def ask(self, client, packet):
        client.send(packet)
        return json.loads(client.recv(65536))

    def run_daemon(self):
        program = self.machine.programs / "evenweard"
        return subprocess.run(
            program, env=self.machine.env, capture_output=True, text=True, timeout=PATIENCE_S
        )

    def test_a_stalled_sweep_stops_neither_watchdog_nor_socket_nor_shutdown(self):
        address = str(self.machine.root / "notify")
        with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
            systemd.bind(address)
            systemd.settimeout(PATIENCE_S)
            panel = self.add_panel(senses=True, stall=1)
            self.start(NOTIFY_SOCKET=address, WATCHDOG_USEC="400000")
            while systemd.recv(256) != b"READY=1":
                pass
            wait_until((panel.dir / "stalled").exists, "the sweep begin")
            for _ in range(8):
                self.assertEqual(systemd.recv(256), b"WATCHDOG=1")

        panel.advance(0.25)
        self.assert_hours(0.25)
        self.assertEqual(self.machine.stop(), 0)

    def test_a_sync_fails_if_its_panel_goes(self):
        panel = self.add_panel(senses=True)
        self.start()
        self.machine.run("sync")
        panel.write("stall", 1)
        with self.machine.spawn("sync") as sync:
            wait_until((panel.dir / "stalled").exists, "the sweep begin")
            panel.unbind()
            self.assertIn("the panel went away", sync.communicate(timeout=PATIENCE_S)[0])
        self.assertEqual(sync.returncode, 1)

    def test_a_sync_right_after_the_start_waits_for_the_daemon(self):
        self.add_panel()
        self.machine.start()
        self.assertIn("saved", self.machine.run("sync"))

    def test_it_waits_for_a_first_panel(self):
        self.machine.start()
        self.assert_fails("there is no panel", "sync")
        self.add_panel()
        wait_until(lambda: "glass-a" in self.machine.log(), "it find the panel unasked")

    def test_a_second_daemon_leaves_the_first_alone(self):
        self.add_panel()
        self.start()
        self.assertIn("another evenweard is running", self.run_daemon().stderr)
        self.machine.run("sync")

    def test_a_wrong_config_is_named_and_stops_the_start(self):
        self.machine.configure("[gain]\ncompensat = no\n")
        result = self.run_daemon()
        self.assertEqual(result.returncode, 2)
        self.assertRegex(result.stderr, r"evenwear\.conf:2: .*compensat")

    def test_a_wrong_request_gets_an_error(self):
        self.add_panel()
        self.start()
        for packet in (
            b"sync",
            b"[1]",
            b" " * 70000,
            b'{"version": 1, "request": "sync"}',
            b'{"version": 2, "request": 7}',
            b'{"version": 2, "request": "record"}',
        ):
            self.assertIn("error", self.ask(self.connect(), packet), packet[:40])
        self.machine.run("sync")


if __name__ == "__main__":
    unittest.main()
