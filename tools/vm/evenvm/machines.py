# SPDX-License-Identifier: GPL-2.0-only
"""The machines that QEMU emulates for us, and how each talks to the host."""

import os
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Optional

from . import cache, kernels
from .host import Failure, run

QEMU = ["qemu-system-aarch64", "-nodefaults", "-display", "none"]

# The host may be busy, so the kernel's watchdogs get long leashes. Mitigations only
# cost time here. So does address randomisation, and far more: QEMU translates a
# program and its libraries afresh at each new address.
_COMMAND_LINE = (
    "loglevel=5 panic=-1 oops=panic printk.devkmsg=on no_console_suspend "
    "nokaslr norandmaps mitigations=off cryptomgr.notests audit=0 init_on_alloc=0 nowatchdog "
    "rcupdate.rcu_cpu_stall_timeout=120 rcupdate.rcu_expedited=1 suspend.pm_test_delay=1"
)

# The slowest steps of the stock kernel's boot. They are for keys, BPF and the formats of traces.
_NEEDLESS_INITCALLS = (
    "init_encrypted,crypto_kdf108_init,jent_mod_init,load_system_certificate_list,"
    "bpf_tcp_ca_kfunc_init,bpf_dummy_struct_ops_init,trace_eval_init"
)

# QEMU wants a power of two. The file is sparse.
_CARD_BYTES = 1 << 28


@dataclass(frozen=True)
class Machine:
    name: str
    base_tree: Path
    options: list[str]
    command_line: str
    # The kernel's modules that it needs to reach the host.
    modules: list[str]
    # Where /out is not shared, this brings it to the host once QEMU has gone.
    collect: Optional[Callable[[], None]] = None


def lean(kernel: kernels.Kernel) -> str:
    """Return arguments that turn off what a whole Debian needs, but an initramfs does not."""
    arguments = "lsm=capability cgroup_disable=memory ipv6.disable=1"
    if kernel.name == "stock":
        arguments += f" initcall_blacklist={_NEEDLESS_INITCALLS}"
    return arguments


def escape(path: Path) -> str:
    return str(path).replace(",", ",,")


def _channels(work: Path) -> list[str]:
    options = []
    for name in ("console", "output"):
        options += ["-chardev", f"file,id={name},path={escape(work / name)},append=on"]
    return options


def _share(tag: str, folder: Path) -> list[str]:
    return [
        "-fsdev",
        f"local,id={tag},path={escape(folder)},security_model=none,multidevs=remap",
        "-device",
        f"virtio-9p-device,fsdev={tag},mount_tag={tag}",
    ]


def virt(kernel: kernels.Kernel, cpus: int, work: Path, out: Path) -> Machine:
    """QEMU loads the kernel, initramfs and tree well below the simulator's 0x5f000000."""
    hardware = ["-M", "virt", "-cpu", "cortex-a72", "-m", "1024", "-smp", str(cpus)]

    def dump(root: Path) -> None:
        run(*QEMU, *hardware, "-M", f"dumpdtb={escape(root / 'padded.dtb')}")
        run("dtc", "-q", "-I", "dtb", "-O", "dtb", "-o", root / "virt.dtb", root / "padded.dtb")

    folder = cache.entry("virt", hardware, "reading QEMU's device tree", dump)
    (work / "state").mkdir()
    options = hardware + _channels(work) + _share("out", out) + _share("state", work / "state")
    options += ["-serial", "chardev:console", "-device", "virtio-serial-device,max_ports=1"]
    options += ["-device", "virtconsole,chardev=output"]
    modules = ["virtio_mmio", "virtio_console", "9p", "9pnet_virtio"]
    command_line = f"console=ttyAMA0 {_COMMAND_LINE}"
    return Machine("virt", folder / "virt.dtb", options, command_line, modules)


def raspi3b(kernel: kernels.Kernel, cpus: int, work: Path, out: Path) -> Machine:
    """With Debian's own Pi 3 tree. It has no virtio, so /out comes back as a tar on the SD card."""
    original = kernel.root / "dtbs/bcm2837-rpi-3-b.dtb"
    if not original.exists():
        raise Failure(f"the {kernel.name} kernel has no Pi drivers; use --kernel stock")
    tree = work / "pi.dtb"
    shutil.copy(original, tree)
    # The script's output goes to the UART that Bluetooth would have.
    run("fdtput", "-r", tree, "/soc/serial@7e201000/bluetooth")
    run("fdtput", "-d", tree, "/chosen", "stdout-path")

    card = work / "card"
    card.touch()
    os.truncate(card, _CARD_BYTES)

    def collect() -> None:
        run("tar", "-xf", card, "-C", out, "--no-same-owner", "--no-overwrite-dir", "-m")

    # With a thread each, its four cores spin on one another whenever the host is busy.
    options = ["-M", "raspi3b", "-accel", "tcg,thread=single", "-no-reboot", *_channels(work)]
    options += ["-serial", "chardev:output", "-serial", "chardev:console"]
    options += ["-drive", f"if=sd,format=raw,file={escape(card)}"]
    return Machine("raspi3b", tree, options, f"console=ttyS1 {_COMMAND_LINE}", ["bcm2835"], collect)


MACHINES = {"virt": virt, "raspi3b": raspi3b}
