# SPDX-License-Identifier: GPL-2.0-only
"""Draws charts. Only this file needs matplotlib."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from .bench import Array


@dataclass(frozen=True)
class Chart:
    title: str
    x_label: str
    y_label: str
    curves: Mapping[str, tuple[Array, Array]]
    x_range: tuple[float, float] | None = None
    dots: bool = False


def draw(path: Path, charts: Sequence[Chart]) -> None:
    """One chart above the other."""
    # Imported late: it takes a second, and the checks alone do not need it.
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 2.7 * len(charts)), layout="constrained")
    for axes, chart in zip(figure.subplots(len(charts), squeeze=False)[:, 0], charts):
        for label, (x, y) in chart.curves.items():
            axes.plot(x, y, label=label, marker="." if chart.dots else None, linewidth=1.3)
        axes.set_title(chart.title, loc="left", fontsize=11)
        axes.set(xlabel=chart.x_label, ylabel=chart.y_label, xlim=chart.x_range)
        if not chart.y_label:
            axes.set_yticks([])
        axes.grid(alpha=0.3)
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), fontsize=9, frameon=False)
    figure.savefig(path, dpi=90)
