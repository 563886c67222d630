# SPDX-License-Identifier: GPL-2.0-only
"""Make the guest's device tree: the machine's own, the board, then each overlay."""

import shutil
from pathlib import Path
from typing import Sequence

from . import kernels
from .host import SELFTESTS, TOP, Failure, run

BOARDS = TOP / "dts/sim"


def find_board(name: str) -> list[Path]:
    """Return the board's overlay; the board 'none' has none."""
    known = sorted(path.stem for path in BOARDS.glob("*.dts"))
    if name in known:
        return [BOARDS / f"{name}.dts"]
    if name == "none":
        return []
    raise Failure(f"there is no board '{name}'; choose from {', '.join([*known, 'none'])}")


def find_overlay(name: str) -> Path:
    for path in (Path(name), SELFTESTS / name):
        if path.exists():
            return path
    raise Failure(f"{name}: no such overlay, here or in {SELFTESTS.relative_to(TOP)}")


def set_properties(settings: Sequence[str], work: Path) -> list[Path]:
    """Return an overlay that puts each NAME=VALUE in the panel's node; none if there is none."""
    if not settings:
        return []
    source = work / "property.dts"
    lines = "".join(f"\t{setting};\n" for setting in settings)
    source.write_text(f"/dts-v1/;\n/plugin/;\n&evenwear_panel {{\n{lines}}};\n")
    return [source]


def compile_overlay(source: Path, out: Path, defines: Sequence[str] = ()) -> None:
    bindings = next(kernels.stock().root.glob("usr/src/*-common/include"))
    folders = [source.parent, TOP / "include", BOARDS, bindings]
    text = out.with_suffix(".pp")
    # Copied first, so that a pipe such as <(...) works.
    copy = out.with_suffix(".in")
    copy.write_bytes(f'#line 1 "{source}"\n'.encode() + source.read_bytes())
    cpp = ["cpp", "-nostdinc", "-undef", "-D__DTS__", "-x", "assembler-with-cpp"]
    run(*cpp, *(f"-D{name}" for name in defines), *(f"-I{f}" for f in folders), copy, "-o", text)
    run("dtc", "-q", "-@", "-I", "dts", "-O", "dtb", "-o", out, text)


def assemble(base: Path, overlays: Sequence[Path], machine: str, work: Path) -> Path:
    tree = work / "guest.dtb"
    shutil.copy(base, tree)
    for index, source in enumerate(overlays):
        blob = source
        if source.suffix != ".dtbo":
            blob = work / f"overlay{index}.dtbo"
            compile_overlay(source, blob, [f"EVENWEAR_VM_{machine.upper()}"])
        try:
            run("fdtoverlay", "-i", tree, "-o", tree, blob)
        except Failure as error:
            raise Failure(
                f"{source} does not apply: it needs /plugin/, and each label or path that "
                f"it refers to must be in the board\n{error}"
            ) from error
    return tree
