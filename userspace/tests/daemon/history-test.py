# SPDX-License-Identifier: GPL-2.0-only
"""The history is never lost, and belongs to one piece of glass."""

import random
import shutil
import signal
import subprocess
import tempfile
import unittest

from case import SAMPLES, DaemonCase
from fake_machine import Panel, wait_until

KILLS = 200


class History(DaemonCase):
    def files(self):
        return sorted(path.name for path in self.machine.state.iterdir())

    def test_kills_at_random_points_of_a_save_lose_nothing(self):
        # Catching up would hide a loss, and a sweep or a ramp would move the figures.
        config = "catch_up = no\n[sensing]\nsweep_hours = 0\n[gain]\ncompensate = no\n"
        rng = random.Random(1)
        panel = self.add_panel(senses=True, size=(96, 64))
        self.start()
        self.machine.run("sync")
        self.machine.stop()

        def restart():
            return self.start(config, FAKE_KILL_AT=f"{rng.randint(1, 17)} {rng.randrange(65536)}")

        saved, kills, outcomes = 0, 0, set()
        restart()
        while kills < KILLS:
            panel.advance(0.01)
            finished = self.machine.attempt("sync")[0] == 0
            self.assertEqual(self.machine.stop(signal.SIGKILL), -signal.SIGKILL)

            status = restart()
            gained = round(status["lit_hours"] - saved, 3)
            self.assertIn(gained, [0.01] if finished else [0, 0.01])
            self.assertGreaterEqual(status["sweeps"], 8)
            saved += gained
            kills += not finished
            outcomes.add((finished, gained))

        self.assertEqual(len(outcomes), 3, "the kills did not reach every part of a save")
        self.assertFalse([name for name in self.files() if "aside" in name])

    def test_a_history_in_ram_is_not_called_saved_for_good(self):
        self.add_panel()
        for parent, lasts in (("/dev/shm", False), ("/var/tmp", True)):
            folder = self.enterContext(tempfile.TemporaryDirectory(dir=parent))
            kind = subprocess.check_output(["stat", "-f", "-c", "%T", folder], text=True).strip()
            if lasts == (kind in ("tmpfs", "overlayfs")):
                self.skipTest(f"{parent} is on {kind}")
            self.machine.state.unlink(missing_ok=True)
            self.machine.state.symlink_to(folder)
            self.assertEqual(self.start()["history_lasts"], lasts)
            self.assertEqual("lost at each boot" in self.machine.run("status"), not lasts)
            self.assertEqual("until the next boot" in self.machine.run("sync"), not lasts)
            self.machine.stop()

    def test_a_restart_catches_up_on_what_a_kill_lost(self):
        panel = self.add_panel()
        self.start()
        self.age(panel, 100)
        self.machine.stop(signal.SIGKILL)
        panel.advance(5)
        self.start()
        self.assert_hours(105)

    def test_it_saves_by_itself_and_at_the_end_but_not_in_between(self):
        panel = self.add_panel()
        self.start("catch_up = no\n")
        self.machine.run("sync")
        interval = self.machine.status()["save_interval_hours"]
        panel.advance(0.9 * interval)
        self.assert_hours(0.9 * interval)
        self.assertEqual(self.files(), ["glass-a.wear"])
        panel.advance(0.2 * interval)
        wait_until(lambda: self.files() == ["glass-a.wear", "glass-a.wear.prev"], "a save")

        panel.advance(0.1)
        self.assertEqual(self.machine.stop(), 0)
        self.start("catch_up = no\n")
        self.assert_hours(0.1 + 1.1 * interval)

    def test_a_small_panel_writes_at_most_5_mb_a_day(self):
        self.add_panel(senses=True, size=(128, 128))
        self.start()
        self.machine.run("sync")
        status = self.machine.status()
        size = (self.machine.state / "glass-a.wear").stat().st_size
        self.assertEqual(status["save_bytes"], size)
        self.assertLessEqual(size * 24 / status["save_interval_hours"], 5e6)

    def test_only_root_can_read_it(self):
        panel = self.add_panel()
        self.start()
        self.age(panel, 1)
        for path in (self.machine.state, *self.machine.state.iterdir()):
            self.assertEqual(path.stat().st_mode & 0o077, 0, path)

    def test_a_damaged_file_is_set_aside_for_the_last_good_one(self):
        panel = self.add_panel()
        self.start()
        self.age(panel, 100)
        self.age(panel, 0.1)
        self.machine.stop()
        wear = self.machine.state / "glass-a.wear"
        damaged = bytearray(wear.read_bytes())
        damaged[len(damaged) // 2] ^= 1
        wear.write_bytes(damaged)

        self.start("catch_up = no\n")
        self.assert_hours(100)
        status = self.machine.status()
        self.assertEqual((status["healthy"], status["files_set_aside"]), (False, 1))
        self.assertIn("checksum is wrong; set aside as glass-a.wear.aside-1", self.machine.log())
        self.age(panel, 1)
        self.assertEqual(wear.with_suffix(".wear.aside-1").read_bytes(), damaged)

    def test_it_follows_the_id_when_panels_are_swapped(self):
        panel = self.add_panel()
        self.start()
        self.age(panel, 100)
        panel.advance(0.1)
        self.assert_hours(100.1)
        panel.unbind()
        self.assertEqual(self.machine.status()["state"], "absent")

        panel.bind("glass-b")
        self.assertIn("counted to 7.0 hours", self.age(panel, 7))
        panel.unbind()
        panel.bind("glass-a")
        self.assertIn("counted to 102.1 hours", self.age(panel, 2))

    def test_a_mistyped_size_leaves_the_history_alone_until_a_reset(self):
        panel = self.add_panel()
        self.start()
        self.age(panel, 100)
        mistyped = Panel(self.machine.root, 1, 32, 32, False)
        panel.unbind()
        mistyped.bind()
        self.assert_fails("is of glass with another size", "sync")
        mistyped.unbind()
        panel.bind()
        self.assertIn("counted to 100.0 hours", self.machine.run("sync"))

        panel.unbind()
        mistyped.bind()
        self.machine.run("reset", "--yes")
        self.assertIn("counted to 0.0 hours", self.machine.run("sync"))
        self.assertIn("glass-a.wear.aside-", self.machine.run("status"))

    def test_a_rename_takes_it_to_a_new_id(self):
        panel = self.add_panel()
        self.start()
        self.age(panel, 100)
        self.machine.stop()
        (self.machine.state / "glass-a.wear").rename(self.machine.state / "glass-b.wear")
        panel.unbind()
        panel.bind("glass-b")
        self.start()
        self.assert_hours(100)

    def test_version_1_still_loads(self):
        Panel(self.machine.root, 0, 16, 4, False).bind()
        self.machine.state.mkdir()
        shutil.copy(SAMPLES / "glass-a.wear", self.machine.state)
        self.start()
        self.assert_hours(10_000)
        self.assertAlmostEqual(self.worst_loss(), 50, delta=0.5)


if __name__ == "__main__":
    unittest.main()
