# SPDX-License-Identifier: GPL-2.0-only
"""The guest's /lib/modules: ours, and as few of the kernel's as will do."""

import lzma
import shutil
from pathlib import Path
from typing import Iterable

from . import build, cache, kernels
from .host import CROSS, JOBS, VM, Failure, read_list, run


def _name(path: str) -> str:
    return Path(path).name.split(".")[0].replace("-", "_")


def _unpacked(kernel: kernels.Kernel, path: str) -> Path:
    """Return a module less what only costs time under emulation: xz, signature, BTF."""
    out = kernel.root / "unpacked" / Path(path).name.removesuffix(".xz")
    with cache.locked(out.parent):
        if not out.exists():
            out.parent.mkdir(exist_ok=True)
            data = (kernel.modules / path).read_bytes()
            aside = out.with_suffix(".partial")
            aside.write_bytes(lzma.decompress(data) if path.endswith(".xz") else data)
            run(f"{CROSS}strip", "--strip-debug", "-R.BTF", "-R.BTF.base", aside)
            aside.rename(out)
    return out


def _build(kernel: kernels.Kernel, name: str, source: Path) -> Path:
    def fill(root: Path) -> None:
        shutil.copytree(source, root, dirs_exist_ok=True)
        make = ["make", "-s", JOBS, f"-C{kernel.kdir}", f"M={root}", "ARCH=arm64"]
        make += [f"CROSS_COMPILE={CROSS}", "CONFIG_DEBUG_INFO_BTF_MODULES="]
        run(*make, "CONFIG_DRM_VKMS=m", "modules")

    recipe = (kernel.root, [path.read_bytes() for path in cache.files_under(source)])
    return cache.entry(name, recipe, f"building {name}", fill) / f"{name}.ko"


def _missing(kernel: kernels.Kernel, name: str) -> Path:
    """Debian leaves vkms out, so it is built from the kernel's own source."""
    if name != "vkms" or kernel.name != "stock":
        raise Failure(f"the {kernel.name} kernel has no module '{name}'")
    return _build(kernel, name, kernels.source() / "drivers/gpu/drm/vkms")


def install(kernel: kernels.Kernel, ours: Path, extra: Iterable[str], root: Path) -> None:
    """Fill root/lib/modules, with depmod's indexes."""
    needs = {}
    for line in (kernel.modules / "modules.dep").read_text().splitlines():
        path, _, others = line.partition(":")
        needs[_name(path)] = [path, *others.split()]
    built_in = {_name(path) for path in (kernel.modules / "modules.builtin").read_text().split()}

    # modules.order leaves out what an earlier state of the checkout built.
    listed = (ours / "modules.order").read_text().replace(build.MODULES_ALIAS, "").split()
    files = [ours / Path(path).with_suffix(".ko") for path in listed]
    wanted = {_name(name) for name in extra}
    files += [_missing(kernel, name) for name in wanted - set(needs) - built_in]
    files.append(_build(kernel, "vm-awake", VM / "awake"))
    wanted |= {_name(name) for name in read_list(VM / "modules.list")}
    depends = run("modinfo", "-F", "depends", *files).replace(",", " ")
    wanted |= {_name(name) for name in depends.split()}

    folder = root / "lib/modules" / kernel.release
    (folder / "updates").mkdir(parents=True)
    (folder / "kernel").mkdir()
    for file in files:
        run(f"{CROSS}strip", "--strip-debug", "-o", folder / "updates" / file.name, file)
    for path in {path for name in wanted for path in needs.get(name, [])}:
        shutil.copy(_unpacked(kernel, path), folder / "kernel")
    for index in ("modules.builtin", "modules.builtin.modinfo"):
        shutil.copy(kernel.modules / index, folder)
    (folder / "modules.order").touch()
    run("depmod", "-b", root, kernel.release)
