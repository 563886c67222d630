# SPDX-License-Identifier: GPL-2.0-only
"""Drives copies of one pixel, each with its own picture and its own wear."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from .bench import Array, Bench, Drive, Waves, netlist

ELVDD = 4.6
VREF = 1.0
WHITE, GREY, BLACK = VREF + 1.6, VREF + 0.8, VREF - 0.5
ORDINARY_ROW = 8


@dataclass(frozen=True)
class Copy:
    """One pixel. Its data changes from `data` to `then` before the frame `change`."""

    data: float
    then: float | None = None
    change: int = 0
    dvth: float = 0
    delvdd: float = 0
    dvoled: float = 0
    # What the data line holds for the rows above, until this row's own line.
    above: float | None = None


@dataclass(frozen=True)
class Setup:
    """A pixel and its drive. `edits` replaces parts, and `tied` holds signals at a voltage."""

    variant: str
    gate_reset: bool = False
    sensor_row: bool = False
    properties: str = ""
    options: Sequence[str] = ()
    edits: Mapping[str, str] = field(default_factory=dict)
    tied: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Run:
    drive: Drive
    waves: Waves
    currents: Mapping[Copy, Array]  # through the OLED, in the middle of each frame


def panel_properties(setup: Setup) -> str:
    number = 1 if setup.variant == "plain" else int(setup.variant[0])
    reset = 3 if setup.variant == "4b" else 1
    # One pulse, so that the middle of a frame is lit.
    return (
        f"evenwear,pixel-variant = <{number}>; evenwear,anode-reset-variant = <{reset}>;"
        f" evenwear,gate-reset-lines = <{int(setup.gate_reset)}>;"
        f" evenwear,emission-pulses = <1>; {setup.properties}"
        + ("" if setup.sensor_row else ' photo { status = "disabled"; };')
    )


def data_source(copy: Copy, drive: Drive) -> str:
    frame, line = drive["t_frame"], drive["t_line"]
    write = drive["row"] * line
    if copy.above is not None:
        edge = line / 100
        return f"PULSE({copy.above} {copy.data} {write} {edge} {edge} {line * 1.02} {frame})"
    if copy.then is None:
        return str(copy.data)
    change = write + (copy.change - 0.25) * frame
    return f"PWL(0 {copy.data} {change} {copy.data} {change + line} {copy.then})"


def run(bench: Bench, name: str, setup: Setup, copies: Sequence[Copy], frames: int) -> Run:
    row = [] if setup.sensor_row else [f"--row={ORDINARY_ROW}"]
    drive = bench.drive(name, panel_properties(setup), [*row, *setup.options])
    pixel = netlist(f"pixel-{setup.variant}", setup.edits)
    if setup.gate_reset:
        pixel = pixel.replace(" params:", " s3_prev params:")
        pixel = pixel.replace(".ends", f"{netlist('gate-reset')}.ends")
    signals = re.findall(r"^\.subckt pixel .* data (.*) params:", pixel, re.MULTILINE)[0].split()

    lines = [pixel, "Velvss elvss 0 {v_elvss}", "Vinit vint 0 {v_init}", f"Vref vref 0 {VREF}"]
    for signal in signals:
        if signal in setup.tied:
            lines.append(f"V{signal} {signal} 0 {setup.tied[signal]}")
        else:
            lines.append(f"X{signal} {signal} drive_{signal}")
        lines.append(f".save v({signal})")
    for i, copy in enumerate(copies):
        lines += [
            f"Velvdd{i} elvdd{i} 0 {ELVDD + copy.delvdd}",
            f"Vdata{i} data{i} 0 {data_source(copy, drive)}",
            f"Vmeter{i} cathode{i} elvss 0",
            f"X{i} elvdd{i} cathode{i} vint vref data{i} {' '.join(signals)} pixel"
            f" dvth={copy.dvth} dvoled={copy.dvoled}",
            f".ic v(x{i}.n1)={drive['v_init']}",
            f".save i(vmeter{i}) v(x{i}.n1) v(x{i}.n2)",
        ]
    if setup.variant != "plain":
        lines.append(".save v(x0.n3)")

    times = drive["row"] * drive["t_line"] + (np.arange(frames) + 0.5) * drive["t_frame"]
    waves = bench.run(name, drive, lines, times[-1])
    currents = {
        copy: np.interp(times, waves["time"], waves[f"i(vmeter{i})"])
        for i, copy in enumerate(copies)
    }
    return Run(drive, waves, currents)
