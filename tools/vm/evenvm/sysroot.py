# SPDX-License-Identifier: GPL-2.0-only
"""Debian's arm64 libraries and tools: what we link against and what the guest runs."""

import os
from pathlib import Path

from . import apt, cache
from .host import TOP, VM, read_list


def _confine_links(root: Path) -> None:
    """Make absolute links relative, or they would lead into the host's own files."""
    for folder, folders, names in os.walk(root):
        for link in (Path(folder, name) for name in folders + names):
            if link.is_symlink() and link.readlink().is_absolute():
                target = root / link.readlink().relative_to("/")
                link.unlink()
                link.symlink_to(os.path.relpath(target, folder))


def sysroot() -> Path:
    libraries = [name for name in read_list(TOP / "tools/deps/build.list") if name.endswith("-dev")]
    packages = sorted(libraries + read_list(VM / "sysroot.list"))

    def fill(root: Path) -> None:
        apt.merge_usr(root)
        with apt.session("arm64") as archive:
            archive.unpack(root, *packages, depends=True)
        _confine_links(root)

    return cache.entry("sysroot", packages, "fetching Debian's arm64 libraries", fill)


def pkg_config_path(root: Path) -> str:
    return f"{root}/usr/lib/aarch64-linux-gnu/pkgconfig:{root}/usr/share/pkgconfig"


def compiler_flags(root: Path) -> list[str]:
    return [f"--sysroot={root}", f"-isystem{root}/usr/include/aarch64-linux-gnu"]


def linker_flags(root: Path) -> list[str]:
    libraries = root / "usr/lib/aarch64-linux-gnu"
    return [f"--sysroot={root}", f"-L{libraries}", f"-Wl,-rpath-link,{libraries}"]
