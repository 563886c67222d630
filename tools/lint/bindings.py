# SPDX-License-Identifier: GPL-2.0-only
"""Check the device-tree bindings with dt-schema, and the examples and boards against them."""

import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from evenvm import cache, devicetree, host, kernels

OURS = host.TOP / "Documentation/devicetree/bindings"

# Just enough of a machine for a simulated board to be laid on.
BARE_TREE = """/dts-v1/;
/ { compatible = "linux,dummy-virt"; model = "bare"; #address-cells = <2>; #size-cells = <2>; };
"""

# Any node may have a phandle, but Debian 12's dt-schema overlooks that in nested nodes.
PHANDLE_NOISE = re.compile(r".*(:phandle: |\('phandle' was unexpected\)).*\n\tFrom schema.*\n")


def _said(*command: host.Arg) -> str:
    """dt-schema's tools exit with 0 whatever they find."""
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    return done.stdout + done.stderr


def _gather(folder: Path) -> list[Path]:
    """Copy our bindings, with those of the kernel's that they refer to. Return ours."""
    theirs = kernels.source() / "Documentation/devicetree/bindings"
    shutil.copytree(OURS, folder)
    ours = sorted(folder.rglob("*.yaml"))
    todo = list(ours)
    while todo:
        path = todo.pop()
        for ref in re.findall(r"\$ref: *[\"']?([\w/.,-]+\.yaml)", path.read_text()):
            inside = ref.removeprefix("/schemas/")
            copy = (folder / inside if inside != ref else path.parent / ref).resolve()
            original = theirs / copy.relative_to(folder)
            if not copy.exists() and original.exists():
                copy.parent.mkdir(parents=True, exist_ok=True)
                todo.append(Path(shutil.copy(original, copy)))
    return ours


def _trees(bindings: list[Path], work: Path) -> list[Path]:
    trees = []
    for binding in bindings:
        source = work / f"{binding.stem}.example.dts"
        source.write_text(host.run("/usr/bin/dt-extract-example", binding))
        trees.append(source.with_suffix(".dtb"))
        devicetree.compile_overlay(source, trees[-1])

    (work / "bare.dts").write_text(BARE_TREE)
    devicetree.compile_overlay(work / "bare.dts", work / "bare.dtb")
    for board in sorted(devicetree.BOARDS.glob("*.dts")):
        tree = devicetree.assemble(work / "bare.dtb", [board], "virt", work)
        trees.append(tree.rename(work / f"{board.stem}.dtb"))

    # The Pi's overlays too; the SPI ones in the form that fits Debian's trees.
    pi = kernels.stock().root / "dtbs/bcm2711-rpi-4-b.dtb"
    for overlay in sorted(host.TOP.glob("dts/pi/*-overlay.dts")):
        if not overlay.with_name(overlay.name.replace("-overlay", "-upstream-overlay")).exists():
            tree = devicetree.assemble(pi, [overlay], "raspi3b", work)
            trees.append(tree.rename(work / f"{overlay.stem}.dtb"))
    return trees


def _check(work: Path) -> str:
    ours = _gather(work / "bindings")
    said = _said("/usr/bin/dt-doc-validate", "-u", work / "bindings", *ours)
    schema = work / "schema.json"
    said += _said("/usr/bin/dt-mk-schema", "-j", "-o", schema, work / "bindings")
    trees = _trees(ours, work)
    invalid = _said("/usr/bin/dt-validate", "-s", schema, "-l", "evenwear", *trees)
    said += PHANDLE_NOISE.sub("", invalid)

    documented = "".join(path.read_text() for path in ours)
    for tree in trees:
        text = host.run("dtc", "-q", "-I", "dtb", "-O", "dts", tree)
        for name in re.findall(r'compatible = "(evenwear,[\w-]+)', text):
            if not re.search(rf"{name}(?![\w-])", documented):
                said += f"{tree.name}: no binding has the compatible {name}\n"
    return said.replace(f"{work}/", "")


def check() -> str:
    if not OURS.exists():
        return ""
    inputs = cache.files_under(OURS, host.TOP / "dts", Path(__file__))
    passed = cache.passed_mark(*map(Path.read_bytes, inputs))
    if passed.exists():
        return ""
    with tempfile.TemporaryDirectory() as work:
        said = _check(Path(work).resolve())
    if not said:
        passed.touch()
    return said
