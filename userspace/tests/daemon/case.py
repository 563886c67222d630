# SPDX-License-Identifier: GPL-2.0-only
"""What the daemon's tests start from: a fresh machine with one panel that shows a white box."""

import os
import unittest
from pathlib import Path

from fake_machine import Machine, Panel

BOX = (8, 4, 8, 8)
INSIDE, OUTSIDE = (10, 6), (40, 20)
SAMPLES = Path(__file__).parent / "samples"


class DaemonCase(unittest.TestCase):
    sample_seconds = 0.05

    def setUp(self):
        self.machine = Machine(Path(os.environ["FAKE_PROGRAMS"]))
        self.addCleanup(self.machine.close)

    def add_panel(self, senses=False, size=(64, 32), **more):
        panel = Panel(self.machine.root, 0, *size, senses)
        panel.bind(**more)
        panel.fill(0xFFFFFF, BOX)
        return panel

    def start(self, config="", **env):
        self.machine.configure(f"[count]\nsample_seconds = {self.sample_seconds}\n{config}")
        self.machine.start(**env)
        return self.machine.status()

    def age(self, panel, hours):
        panel.advance(hours)
        return self.machine.run("sync")

    def assert_fails(self, message, *arguments):
        status, said = self.machine.attempt(*arguments)
        self.assertNotEqual(status, 0, said)
        self.assertIn(message, said)

    def assert_hours(self, hours):
        self.assertAlmostEqual(self.machine.status()["lit_hours"], hours, places=2)

    def worst_loss(self):
        return self.machine.status()["loss"]["b"]["worst_percent"]
