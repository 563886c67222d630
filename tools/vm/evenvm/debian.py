# SPDX-License-Identifier: GPL-2.0-only
"""A whole Debian 13 for arm64 on a disk, with systemd: the nearest we have to Raspberry Pi OS.

The host runs none of its programs and needs no root. The guest has no network:
its apt installs from a folder of packages on the disk.
"""

import lzma
import os
import re
import shutil
import tempfile
from pathlib import Path
from typing import Sequence

from . import apt, boot, cache, devicetree, kernels, machines
from .cpio import Archive
from .host import CORES, TOP, VM, Failure, read_list, run

_GUEST = VM / "debian"
_DISK_BYTES = 6 << 30
_DISK_MODULES = ("virtio_mmio", "virtio_blk", "virtio_console", "crc32c_generic", "ext4")
_FIRST = ("?essential", "apt", "mawk", "mount")
_SET_UP_S = 3600


def _initramfs(kernel: kernels.Kernel, busybox: Path) -> bytes:
    archive = Archive()
    archive.copy("busybox", busybox)
    archive.copy("init", _GUEST / "initramfs-init")
    needs = run("modprobe", "-d", kernel.root, "-S", kernel.release, "-aD", *_DISK_MODULES)
    for index, path in enumerate(dict.fromkeys(re.findall(r"^insmod (\S+)", needs, re.M))):
        archive.file(f"modules/{index:02}.ko", lzma.decompress(Path(path).read_bytes()))
    return archive.pack()


def _add_packages(archive: apt.Apt, root: Path, wanted: Sequence[str]) -> None:
    """Unpack enough to run dpkg, and put that and what is wanted where apt will find it."""
    folder = root / "var/packages"
    folder.mkdir(parents=True)
    first = archive.download(*_FIRST, depends=True)
    for deb in first:
        apt.extract(deb, root)
    (folder / "first").write_text("".join(f"{deb.name}\n" for deb in first))
    for deb in archive.download(*_FIRST, *wanted, depends=True):
        shutil.move(deb, folder)
    (folder / "Packages").write_text(run("dpkg-scanpackages", "--hash=sha256", ".", cwd=folder))


def system() -> kernels.Kernel:
    """Return the cache entry, which holds `disk` and `initramfs` beside the kernel."""
    installed = read_list(_GUEST / "installed.list")
    lists = [TOP / f"tools/deps/{name}.list" for name in ("build", "deb", "selftests")]
    offered = read_list(_GUEST / "offered.list", *lists)

    def fill(entry: Path) -> None:
        kernel = kernels.Kernel("system", entry)
        root = entry / "root"
        apt.merge_usr(entry)
        apt.merge_usr(root)
        with apt.session("arm64", apt.debian_sources("trixie")) as archive:
            # DKMS will build for the headers that the guest installs.
            headers = archive.dependency("linux-headers-arm64", r"linux-headers-\d.*")
            release = headers.removeprefix("linux-headers-")
            kernels.unpack_image(
                entry, archive, release, f"linux-image-{release}", "busybox-static"
            )
            _add_packages(archive, root, installed + offered)
        (entry / "initramfs").write_bytes(_initramfs(kernel, entry / "usr/bin/busybox"))
        shutil.copytree(_GUEST, root / "set-up")

        disk = entry / "disk"
        disk.touch()
        os.truncate(disk, _DISK_BYTES)
        run("mkfs.ext4", "-q", "-d", root, disk)
        shutil.rmtree(root)
        with tempfile.TemporaryDirectory() as out:
            if start(kernel, disk, Path(out), [], _SET_UP_S, entry / "set-up.log"):
                raise Failure(f"Debian did not install; see {entry}/set-up.log")

    recipe = (offered, [path.read_bytes() for path in cache.files_under(_GUEST)])
    doing = "installing Debian 13 under emulation (once; about 10 minutes)"
    return kernels.Kernel("system", cache.entry("system", recipe, doing, fill))


def start(
    kernel: kernels.Kernel,
    disk: Path,
    out: Path,
    overlays: Sequence[Path],
    timeout_s: float,
    log: Path,
    cmdline: str = "",
) -> int:
    """Boot the disk. At each boot it runs /out/job, which has to power it off in the end."""
    with tempfile.TemporaryDirectory(prefix="evenwear-vm-") as folder:
        work = Path(folder)
        machine = machines.virt(kernel, min(CORES, 2), work, out)
        tree = devicetree.assemble(machine.base_tree, overlays, machine.name, work)
        command = [*machines.QEMU, *machine.options]
        command += ["-append", f"{machine.command_line} {cmdline}"]
        command += ["-kernel", str(kernel.image), "-dtb", str(tree)]
        command += ["-initrd", str(kernel.root / "initramfs")]
        command += [
            "-drive",
            f"if=none,id=disk,format=raw,cache=unsafe,file={machines.escape(disk)}",
        ]
        command += ["-device", "virtio-blk-device,drive=disk"]
        try:
            return boot.boot(command, work, timeout_s, False)
        finally:
            shutil.copy(work / "console", log)
