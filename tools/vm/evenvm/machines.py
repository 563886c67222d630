# SPDX-License-Identifier: GPL-2.0-only
"""The machines that QEMU emulates for us, and how each talks to the host."""

from dataclasses import dataclass
from pathlib import Path

from . import cache, kernels
from .host import run

QEMU = ["qemu-system-aarch64", "-nodefaults", "-display", "none"]

# The host may be busy, so the kernel's watchdogs get long leashes. Address
# randomisation and mitigations only cost time here. No console goes on fb0.
_COMMAND_LINE = (
    "loglevel=5 panic=-1 oops=panic printk.devkmsg=on no_console_suspend fbcon=map:9 "
    "nokaslr mitigations=off cryptomgr.notests audit=0 init_on_alloc=0 nowatchdog "
    "rcupdate.rcu_cpu_stall_timeout=120 rcupdate.rcu_expedited=1 suspend.pm_test_delay=1"
)


@dataclass(frozen=True)
class Machine:
    name: str
    base_tree: Path
    options: list[str]
    command_line: str


def _escape(path: Path) -> str:
    return str(path).replace(",", ",,")


def _channels(work: Path) -> list[str]:
    options = []
    for name in ("console", "output"):
        options += ["-chardev", f"file,id={name},path={_escape(work / name)},append=on"]
    return options


def _share(tag: str, folder: Path) -> list[str]:
    return [
        "-fsdev",
        f"local,id={tag},path={_escape(folder)},security_model=none,multidevs=remap",
        "-device",
        f"virtio-9p-device,fsdev={tag},mount_tag={tag}",
    ]


def virt(kernel: kernels.Kernel, cpus: int, work: Path, out: Path) -> Machine:
    """QEMU loads the kernel, initramfs and tree well below the simulator's 0x5f000000."""
    hardware = ["-M", "virt", "-cpu", "cortex-a72", "-m", "1024", "-smp", str(cpus)]

    def dump(root: Path) -> None:
        run(*QEMU, *hardware, "-M", f"dumpdtb={_escape(root / 'padded.dtb')}")
        run("dtc", "-q", "-I", "dtb", "-O", "dtb", "-o", root / "virt.dtb", root / "padded.dtb")

    folder = cache.entry("virt", hardware, "reading QEMU's device tree", dump)
    (work / "state").mkdir()
    options = hardware + _channels(work) + _share("out", out) + _share("state", work / "state")
    options += ["-serial", "chardev:console", "-device", "virtio-serial-device,max_ports=1"]
    options += ["-device", "virtconsole,chardev=output"]
    return Machine("virt", folder / "virt.dtb", options, f"console=ttyAMA0 {_COMMAND_LINE}")


MACHINES = {"virt": virt}
