# SPDX-License-Identifier: GPL-2.0-only
"""Debian 13's own arm64 programs on a disk, for tests that draw as users do.

The packages are only unpacked, which is enough to run them under chroot.
"""

import os
import shutil
from pathlib import Path

from . import apt, cache, machines
from .host import VM, Failure, read_list, run

MODULES = ["virtio_blk", "crc32c_generic", "ext4"]
_DISK_BYTES = 2 << 30


def disk() -> Path:
    packages = read_list(VM / "programs.list")

    def fill(entry: Path) -> None:
        root = entry / "root"
        apt.merge_usr(root)
        with apt.session("arm64", apt.debian_sources("trixie")) as archive:
            archive.unpack(root, *packages, depends=True)
        for name in ("dev", "proc", "run", "sys", "tmp"):
            (root / name).mkdir(exist_ok=True)
        (entry / "disk").touch()
        os.truncate(entry / "disk", _DISK_BYTES)
        run("mkfs.ext4", "-q", "-d", root, entry / "disk")
        shutil.rmtree(root)

    return (
        cache.entry("programs", packages, "fetching Debian's luma, sway and weston", fill) / "disk"
    )


def options(machine: machines.Machine) -> list[str]:
    """Return what QEMU needs to offer the disk. What the guest writes is thrown away."""
    if machine.name != "virt":
        raise Failure(f"{machine.name} has no place for the programs' disk; use --machine virt")
    drive = f"if=none,id=programs,format=raw,snapshot=on,file={machines.escape(disk())}"
    return ["-drive", drive, "-device", "virtio-blk-device,drive=programs"]
