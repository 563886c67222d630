# SPDX-License-Identifier: GPL-2.0-only
"""Every other kernel test trusts the rig to notice a failure. These check that it does."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from unittest import mock

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from evenvm import cache, host  # noqa: E402
from evenvm.console import Console  # noqa: E402

PANIC = "Kernel panic - not syncing: sysrq triggered crash"


def problems(*lines):
    console = Console()
    for line in ("evenwear-vm: boot 1", *lines, "evenwear-vm: exit 0"):
        console.feed(f"[    1.000000] {line}")
    return console.problems


class Judging(unittest.TestCase):
    def test_each_checker_is_heard(self):
        for line in (
            "WARNING: CPU: 0 PID: 1 at drivers/core/device.c:10 probe+0x10/0x20",
            "WARNING: possible circular locking dependency detected",
            "BUG: KASAN: slab-use-after-free in probe+0x10/0x20",
            "BUG: sleeping function called from invalid context at mutex.c:1",
            "kernel BUG at lib/list_debug.c:29!",
            "UBSAN: shift-out-of-bounds in gain.c:1:1",
            "Unable to handle kernel NULL pointer dereference at virtual address 0",
            "INFO: task bash:1 blocked for more than 120 seconds.",
            PANIC,
        ):
            self.assertTrue(problems(line), line)

    def test_a_violation_is_left_to_the_test(self):
        self.assertFalse(problems("evenwear-sim evenwear-sim: violation: video after black"))

    def test_a_pattern_must_come_after_it_is_asked_for(self):
        expect = "evenwear-vm: expect panic went dark"
        self.assertFalse(problems(expect, PANIC, "went dark", "evenwear-vm: boot 2"))
        self.assertTrue(problems("went dark", expect, PANIC, "evenwear-vm: boot 2"))

    def test_an_expected_end_must_come(self):
        for end in ("panic", "poweroff", "reboot"):
            self.assertTrue(problems(f"evenwear-vm: expect {end}"), end)


class Caching(unittest.TestCase):
    def test_an_interrupted_entry_is_made_afresh(self):
        def interrupted(root):
            (root / "half").touch()
            raise KeyboardInterrupt

        with tempfile.TemporaryDirectory() as folder:
            with mock.patch.multiple(cache, CACHE=Path(folder), say=mock.DEFAULT):
                with self.assertRaises(KeyboardInterrupt):
                    cache.entry("thing", 1, "", interrupted)
                entry = cache.entry("thing", 1, "", lambda root: (root / "whole").touch())
            self.assertEqual([path.name for path in entry.iterdir()], ["whole"])


class Booting(unittest.TestCase):
    def setUp(self):
        self.out = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def boot(self, script, *options):
        command = [host.VM / "run", "--board=none", f"--out={self.out}", *options, "/dev/stdin"]
        return subprocess.run(command, input=script, capture_output=True, text=True, check=False)

    def test_status_output_and_files_come_back_after_a_suspend(self):
        script = "cd /sys/power; echo devices >pm_test; echo freeze >state; date >/out/a; echo hi"
        done = self.boot(f"{script}; exit 3")
        self.assertEqual((done.returncode, done.stdout), (3, "hi\n"), done.stderr)
        self.assertTrue((self.out / "a").read_text())

    def test_a_crash_fails_the_run(self):
        done = self.boot("echo c >/proc/sysrq-trigger")
        self.assertEqual(done.returncode, 125)
        self.assertIn(PANIC, done.stderr)

    def test_a_hang_ends_in_a_time_out(self):
        done = self.boot("sleep 1000", "--timeout=5")
        self.assertEqual(done.returncode, 124)
        self.assertIn("the console:", done.stderr)

    def test_the_pi_lights_the_simulator_from_its_overlay(self):
        overlay = f"--overlay={host.TOP}/dts/pi/evenwear-sim-overlay.dts"
        script = "cp /sys/kernel/debug/evenwear-sim/panel0/lit /out; cat /proc/device-tree/model"
        done = self.boot(script, "--machine=raspi3b", overlay)
        self.assertEqual(done.stdout, "Raspberry Pi 3 Model B\0", done.stderr)
        self.assertEqual((self.out / "lit").read_text(), "1\n")


if __name__ == "__main__":
    result = unittest.main(exit=False).result
    failed = len(result.failures) + len(result.errors)
    print(f"{result.testsRun - failed} passed, {failed} failed")
    sys.exit(failed > 0)
