# SPDX-License-Identifier: GPL-2.0-only
"""Paths of the checkout, and commands run on the host."""

import os
import shlex
import subprocess
import sys
from pathlib import Path
from typing import Mapping, NoReturn, Optional, Union

TOP = Path(__file__).resolve().parents[3]
BUILD = TOP / "build"
VM = TOP / "tools/vm"
SELFTESTS = TOP / "tools/testing/selftests/evenwear"
CROSS = "aarch64-linux-gnu-"
CORES = len(os.sched_getaffinity(0))
JOBS = f"-j{CORES}"

# The status of a run that the rig failed, as opposed to the script.
EXIT_RIG = 125

Arg = Union[str, Path]


class Failure(Exception):
    """An error that is shown to the user as it is, with no traceback."""


def say(text: str) -> None:
    print(f"vm: {text}", file=sys.stderr, flush=True)


def die(failure: Failure) -> NoReturn:
    say(str(failure))
    sys.exit(EXIT_RIG)


def run(
    *command: Arg,
    cwd: Optional[Path] = None,
    env: Optional[Mapping[str, str]] = None,
    with_stderr: bool = False,
) -> str:
    """Return a command's output, or raise Failure with the end of what it said."""
    words = [str(word) for word in command]
    # A make that started us must not pass its variables to the ones we start.
    full_env = {
        name: value
        for name, value in os.environ.items()
        if name not in ("MAKEFLAGS", "MFLAGS", "MAKELEVEL", "DESTDIR")
    }
    full_env["PATH"] = full_env.get("PATH", os.defpath) + ":/usr/sbin:/sbin"
    full_env["LC_ALL"] = "C.UTF-8"
    full_env.update(env or {})
    try:
        done = subprocess.run(
            words,
            cwd=cwd,
            env=full_env,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            check=False,
        )
    except FileNotFoundError as error:
        raise Failure(f"{words[0]} is not installed; run 'make deps'") from error
    if done.returncode:
        tail = (done.stdout + done.stderr).splitlines()[-80:]
        raise Failure("\n".join([f"failed: {shlex.join(words)}", *tail]))
    return done.stdout + done.stderr if with_stderr else done.stdout


def read_list(*paths: Path) -> list[str]:
    """Return the words of files in which # starts a comment."""
    lines = [line for path in paths for line in path.read_text().splitlines()]
    return sorted({word for line in lines for word in line.split("#")[0].split()})


def install_packages() -> None:
    """Install what the virtual machine lacks."""
    if subprocess.run([TOP / "tools/deps/install", "test"], check=False).returncode:
        raise Failure("packages are missing")
