# SPDX-License-Identifier: GPL-2.0-only
"""Run a later Debian's compiler and kbuild tools on this host, with no root or chroot.

They need that release's C library, so each is started through its dynamic loader.
"""

import re
from pathlib import Path
from typing import Sequence

from . import apt, cache
from .host import CROSS


def _wrap(program: Path, loader: Path) -> None:
    with open(program, "rb") as file:
        head = file.read(4096)
    if not head.startswith(b"\x7fELF") or loader.name.encode() not in head:
        return
    real = program.rename(f"{program}.elf")
    loader, real = cache.final_path(loader), cache.final_path(real)
    start = f"'{loader}' --library-path '{loader.parent}' --argv0 \"$0\" '{real}'"
    program.write_text(f'#!/bin/sh\nexec {start} "$@"\n')
    program.chmod(0o755)


def adopt(root: Path, sources: Sequence[str]) -> None:
    """Give the headers at root/build the compiler that their kernel was built with."""
    variables = root / "build/.kernelvariables"
    text = variables.read_text()
    gcc = re.findall(r"gcc-\d+", text)[0]
    with apt.session(apt.host_arch(), sources) as archive:
        archive.unpack(root, f"{gcc}-aarch64-linux-gnu", "libelf1t64", "libdw1t64", depends=True)

    loader = next(root.glob("usr/lib/*-linux-gnu/ld-linux-*.so.?"))
    folders = [root / "usr/bin", root / "usr/libexec", *root.glob("usr/lib/linux-kbuild-*")]
    for program in cache.files_under(*folders):
        if not program.is_symlink():
            _wrap(program, loader)
    variables.write_text(text.replace(CROSS, f"{cache.final_path(root)}/usr/bin/{CROSS}"))
