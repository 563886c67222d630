#!/usr/bin/python3 -B
# SPDX-License-Identifier: GPL-2.0-only
"""evenwear-firmware, run as its user would."""

import subprocess
import tempfile
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
TOP = HERE.parents[2]
TEXT = "# 25 °C\ncommand 0x11\n\ndelay 120  # settle\ncommand 0xb1 1 0x2c 0x2d\ncommand 0x29\n"
BUILT = (HERE / "samples/delay-v1.bin").read_bytes()
PAGES = b"""
command 0xfe 0x01
command 0x00 0x14
command 0x29 0x00
command 0xfe 0x00
register 0xc4 0x80
command 0x11 0x00
delay 120
command 0x29 0x00
"""
PAGES_BUILT = (HERE / "samples/pages-own-v1.bin").read_bytes()


class FirmwareTool(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def run_tool(self, text, target="out.bin"):
        (self.folder / "in.txt").write_bytes(text)
        command = [TOP / "tools/firmware/evenwear-firmware", "in.txt", target]
        return subprocess.run(command, cwd=self.folder, capture_output=True, text=True)

    def build(self, text):
        self.assertEqual(self.run_tool(text).stderr, "")
        return (self.folder / "out.bin").read_bytes()

    def test_text_as_people_save_it(self):
        for text in (
            TEXT.encode(),
            TEXT.encode("utf-8-sig"),
            TEXT.encode("utf-16"),
            TEXT.encode("utf-16-be"),
            TEXT.encode("cp1252"),
            TEXT.upper().encode(),
            TEXT.replace("\n", "\r\n").encode(),
            TEXT.replace(" 0x2", ", 0x2").encode(),
        ):
            with self.subTest(text):
                self.assertEqual(self.build(text), BUILT)

    def test_the_shipped_sequence(self):
        self.assertEqual(
            self.build((TOP / "firmware/rm67162.txt").read_bytes()),
            (HERE / "samples/rm67162-v1.bin").read_bytes(),
        )

    def test_a_write_to_register_0_is_no_pause(self):
        self.assertEqual(self.build(PAGES), PAGES_BUILT)
        self.assertEqual(self.build(b"command 0 20\ndelay 20")[16:], b"\1\0\1\x14\0\0\1\x14")

    def test_other_sequences_stay_in_the_format_of_panel_mipi_dbi(self):
        self.assertEqual(
            self.build(b"command 0x29 0x00\ncommand 0\ncommand 0 1 2"),
            BUILT[:16] + b"\x29\1\0\0\0\0\2\1\2",
        )

    def test_a_long_delay_takes_several_steps(self):
        self.assertEqual(self.build(b"delay 300")[16:], b"\0\1\xff\0\1\x2d")

    def test_a_fault_is_named_and_the_old_file_stays(self):
        self.build(TEXT.encode())
        for text, message in (
            (b"command 0x11\ncomand 0x29", "in.txt:2: 'comand' is not command or delay"),
            (b"command 2a", "in.txt:1: '2a' is not a number"),
            (b"command 010", "in.txt:1: '010' is not a number"),
            (b"command 0x100", "in.txt:1: 0x100 is too large"),
            (b"command", "in.txt:1: the command has no code"),
            (b"register 0x29", "in.txt:1: the register has no value"),
            (b"command 1" + b" 0" * 256, "256 parameters"),
            (b"delay 1 2", "in.txt:1: a delay takes one number"),
            (b"delay 3000\ndelay 3000", "in.txt:2: the delays come to more than 5000 ms"),
            (b"command 1 2\n" * 22000, "larger than 64 KiB"),
            (b"command 1 2\n" * 17000 + b"command 0 1", "in.txt:17001: the sequence is larger"),
            (PAGES_BUILT, "in.txt: this is already a firmware file"),
            (b"# nothing\n", "in.txt: there are no commands"),
            (BUILT, "in.txt: this is already a firmware file"),
        ):
            with self.subTest(message):
                done = self.run_tool(text)
                self.assertEqual(done.returncode, 1)
                self.assertIn(message, done.stderr)
                self.assertEqual((self.folder / "out.bin").read_bytes(), BUILT)

    def test_the_text_is_never_overwritten(self):
        self.assertIn("overwrite", self.run_tool(b"command 1", "in.txt").stderr)
        self.assertEqual((self.folder / "in.txt").read_bytes(), b"command 1")


if __name__ == "__main__":
    unittest.main()
