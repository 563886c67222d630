# SPDX-License-Identifier: GPL-2.0-only
"""Judge a run by its kernel log, in which the guest also leaves its own notes."""

import re
from typing import Optional

_NOTE = re.compile(r"evenwear-vm: (\S+) ?(.*)")
_PANIC = "Kernel panic - not syncing"
_POWER_OFF = "reboot: Power down"
_WARNING = re.compile(
    r"\b(WARNING|BUG|UBSAN): |\bBUG at |Internal error: |Unable to handle kernel "
    r"|INFO: (task .* blocked|trying to register|rcu_\w+ .*detected)|kmemleak: \d+ new"
)


class Console:
    """Feed it each line. `status` is set when the run is over."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.problems: list[str] = []
        self.status: Optional[int] = None
        # The index of the first line that a reader needs, to understand the problems.
        self.first_bad: Optional[int] = None
        self._expected = ""
        self._happened = False
        self._patterns: list[str] = []

    def _problem(self, text: str) -> None:
        self.problems.append(text)
        if self.first_bad is None:
            self.first_bad = len(self.lines) - 1

    def _settle_expectation(self) -> None:
        if self._expected and not self._happened:
            self._problem(f"the script expected a {self._expected}, and none came")
        for pattern in self._patterns:
            self._problem(f"no line of the kernel log matched '{pattern}'")
        self._expected, self._happened, self._patterns = "", False, []

    def _note(self, verb: str, rest: str) -> None:
        if verb == "expect":
            self._expected, _, pattern = rest.partition(" ")
            if pattern:
                self._patterns.append(pattern)
        elif verb == "boot":
            self._happened |= self._expected == "reboot"
            self._settle_expectation()
        elif verb == "fail":
            self._problem(rest)
        elif verb == "exit":
            self._settle_expectation()
            self.status = int(rest)

    def _matches(self, pattern: str, line: str) -> bool:
        try:
            return bool(re.search(pattern, line))
        except re.error:
            return pattern in line

    def feed(self, line: str) -> None:
        self.lines.append(line)
        note = _NOTE.search(line)
        if note:
            self._note(note[1], note[2])
            return
        self._patterns = [p for p in self._patterns if not self._matches(p, line)]
        if _PANIC in line and self._expected == "panic":
            self._happened = True
        elif _POWER_OFF in line and self._expected == "poweroff":
            self._happened = True
        elif _PANIC in line:
            self._problem("the kernel panicked")
        elif _WARNING.search(line):
            self._problem(f"the kernel warned: {line}")

    @property
    def crashed(self) -> bool:
        return "the kernel panicked" in self.problems

    def machine_stopped(self) -> None:
        if self._expected != "poweroff" or not self._happened:
            self._problem("the machine stopped before the script ended")
        self._settle_expectation()
        self.status = 0

    def excerpt(self) -> str:
        """Return the part of the log that explains the problems."""
        if self.first_bad is None:
            return "\n".join(self.lines[-100:])
        start = max(self.first_bad - 30, 0)
        return "\n".join(self.lines[start:][:250])
