# SPDX-License-Identifier: GPL-2.0-only
"""What an ordinary user gets from the daemon, and what root's commands leave for others."""

import contextlib
import fcntl
import json
import os
import shutil
import signal
import socket
import stat
import unittest

from case import DaemonCase
from fake_machine import Panel

NOBODY = 65534
SUDOER = 4242


@contextlib.contextmanager
def as_nobody():
    os.seteuid(NOBODY)
    try:
        yield
    finally:
        os.seteuid(0)


def rights(path):
    info = path.stat()
    return info.st_uid, stat.S_IMODE(info.st_mode)


@unittest.skipIf(os.geteuid(), "needs root, to act as another user")
class OrdinaryUser(DaemonCase):
    def setUp(self):
        super().setUp()
        self.panel = self.add_panel()
        self.start()
        self.machine.root.chmod(0o755)
        # The checkout may lie where nobody else can reach it.
        for name in ("evenwear", "evenweard"):
            shutil.copy(self.machine.programs / name, self.machine.root)
        self.machine.programs = self.machine.root
        self.machine.user = NOBODY

    def test_they_get_the_status_and_no_more(self):
        Panel(self.machine.root, 1, 32, 32, False).bind("glass-b")
        self.machine.user = None
        self.age(self.panel, 10)
        self.machine.user = NOBODY
        self.assert_hours(10)
        for name in ("panel1", "glass-b", "card1-DPI-1"):
            panels = json.loads(self.machine.run("status", "--json", "--panel", name))["panels"]
            self.assertEqual([panel["id"] for panel in panels], ["glass-b"])
        self.assert_fails("no panel is called 'panel7'", "status", "--panel", "panel7")
        for command in ("sync", "map --out x.pam", "lut", "reset", "record x", "compare"):
            self.assert_fails("run it with sudo", *command.split())

    def test_each_answer_is_a_new_one(self):
        for state in ("off", "on", "off"):
            self.panel.write("state", state)
            self.assertEqual(self.machine.status()["state"], state)

    def test_they_are_told_of_a_daemon_that_was_killed(self):
        self.assertTrue(self.machine.status()["counts"])
        self.machine.stop(signal.SIGKILL)
        self.assertIn("evenweard is not running", self.machine.run("status"))

    def test_they_cannot_pass_it_a_descriptor(self):
        with socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET) as client, as_nobody():
            self.assertRaises(PermissionError, client.connect, f"{self.machine.root}/run/control")

    def test_no_lock_and_no_flood_of_theirs_holds_anyone_up(self):
        self.machine.status()
        files = [path for path in (self.machine.root / "run").iterdir() if path.is_file()]
        held = []
        with as_nobody():
            for path in files:
                with contextlib.suppress(PermissionError):
                    held.append(self.enterContext(path.open("rb")))
                    fcntl.flock(held[-1], fcntl.LOCK_EX)
                    with contextlib.suppress(BlockingIOError):
                        fcntl.lockf(held[-1], fcntl.LOCK_SH | fcntl.LOCK_NB)
            for _ in range(20_000):
                os.close(os.open(self.machine.root / "run/trigger", os.O_RDONLY))
        self.assertEqual(len(held), 2)
        self.assertTrue(self.machine.status()["counts"])

        self.machine.stop(signal.SIGKILL)
        self.machine.user = None
        self.start()
        self.age(self.panel, 10)
        self.machine.user = NOBODY
        self.assert_hours(10)


@unittest.skipIf(os.geteuid(), "needs root, to give files away")
class UnderSudo(DaemonCase):
    def setUp(self):
        super().setUp()
        self.add_panel()
        self.start()
        self.machine.env |= {"SUDO_UID": str(SUDOER), "SUDO_GID": str(SUDOER)}
        self.addCleanup(os.umask, os.umask(0o022))
        self.folder = self.machine.root / "out"
        self.folder.mkdir()
        self.precious = self.folder / "precious"
        self.precious.write_text("root's own")

    def link(self, name, target, owner):
        path = self.folder / name
        path.symlink_to(target)
        os.lchown(path, owner, owner)
        return path

    def test_a_map_is_private_to_the_user_who_ran_sudo(self):
        out, plot = self.folder / "gain.pam", self.folder / "gain.png"
        out.touch(0o644)
        self.machine.run("map", "--out", out, "--plot", plot)
        self.assertEqual([rights(out), rights(plot)], [(SUDOER, 0o600)] * 2)

    def test_the_prometheus_file_stays_readable(self):
        out = self.folder / "evenwear.prom"
        self.machine.run("status", "--prometheus", "--out", out)
        self.assertEqual(rights(out), (0, 0o644))

    def test_another_users_link_is_not_followed(self):
        last = self.link("last.pam", "precious", NOBODY)
        inner = self.link("inner", self.folder, NOBODY)
        behind = self.link("behind.pam", last, SUDOER)
        for arguments in (
            ("map", "--out", last),
            ("map", "--out", behind),
            ("lut", "--out", last),
            ("status", "--out", inner / "precious"),
            ("record", inner / "trace"),
        ):
            self.assert_fails(f"is a link of another user ({NOBODY})", *arguments)
        self.assertEqual(self.precious.read_text(), "root's own")
        self.assertEqual(len(list(self.folder.iterdir())), 4)

    def test_another_users_pipe_gets_nothing(self):
        pipe = self.folder / "gain.pam"
        os.mkfifo(pipe)
        os.chown(pipe, NOBODY, NOBODY)
        self.assert_fails("pipe or device of another user", "map", "--out", pipe)

    def test_ones_own_links_are_followed(self):
        self.link("here", ".", 0)
        link = self.link("gain.pam", "here/../out/precious", SUDOER)
        self.machine.run("map", "--out", link)
        self.assertTrue(link.is_symlink())
        self.assertEqual(self.precious.read_bytes()[:2], b"P7")
        self.assertEqual(rights(self.precious), (SUDOER, 0o600))
        self.assertIn("panel0", self.machine.run("status", "--out", "/dev/stdout"))
        self.assert_fails("Too many levels", "status", "--out", self.link("loop", "loop", 0))


if __name__ == "__main__":
    unittest.main()
