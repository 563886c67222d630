# SPDX-License-Identifier: GPL-2.0-only
"""Run QEMU, pass the script's output on as it comes, and decide the exit status."""

import ctypes
import signal
import subprocess
import sys
import time
from pathlib import Path
from typing import BinaryIO, Sequence

from .console import Console
from .host import EXIT_RIG, Failure, say

# As timeout(1) has it.
EXIT_TIMEOUT = 124

_POLL_S = 0.03
# After a panic the kernel needs a moment to print its backtrace.
_LAST_WORDS_S = 1.0
_PR_SET_PDEATHSIG = 1


def _die_with_parent() -> None:
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


class _Tail:
    """Follows the two files that QEMU writes."""

    def __init__(self, log: BinaryIO, output: BinaryIO, verbose: bool):
        self.console = Console()
        self._log, self._output, self._verbose = log, output, verbose
        self._partial = b""

    def poll(self) -> None:
        # The log is read first: output precedes the note that the script has ended.
        *lines, self._partial = (self._partial + self._log.read()).split(b"\n")
        sys.stdout.buffer.write(self._output.read())
        sys.stdout.buffer.flush()
        for raw in lines:
            line = raw.decode(errors="replace").rstrip("\r")
            self.console.feed(line)
            if self._verbose:
                print(line, file=sys.stderr, flush=True)


def _watch(qemu: "subprocess.Popen[bytes]", tail: _Tail, timeout_s: float) -> None:
    deadline = time.monotonic() + timeout_s
    while tail.console.status is None and time.monotonic() < deadline:
        time.sleep(_POLL_S)
        stopped = qemu.poll() is not None
        tail.poll()
        if tail.console.crashed:
            deadline = min(deadline, time.monotonic() + _LAST_WORDS_S)
        if stopped and tail.console.status is None:
            tail.console.machine_stopped()


def boot(command: Sequence[str], work: Path, timeout_s: float, verbose: bool) -> int:
    for name in ("console", "output"):
        (work / name).touch()
    with (
        open(work / "console", "rb") as log,
        open(work / "output", "rb") as output,
        open(work / "qemu", "wb") as errors,
        subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=errors,
            stderr=errors,
            preexec_fn=_die_with_parent,
        ) as qemu,
    ):
        tail = _Tail(log, output, verbose)
        try:
            _watch(qemu, tail, timeout_s)
            if qemu.poll():
                raise Failure(f"QEMU failed: {(work / 'qemu').read_text()}")
        finally:
            qemu.kill()

    console = tail.console
    if console.status is not None and not console.problems:
        return console.status
    if not verbose:
        say(f"the console:\n{console.excerpt()}")
    for problem in console.problems[:5]:
        say(problem)
    if console.status is None and not console.crashed:
        say(f"timed out after {timeout_s:g} s; if the script needs longer, give --timeout")
        return EXIT_TIMEOUT
    return EXIT_RIG
