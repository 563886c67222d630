# SPDX-License-Identifier: GPL-2.0-only
"""Checks, their twins, and how they are printed."""

from collections.abc import Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Verdict:
    """Whether one run meets one requirement, and the figures that say so."""

    holds: bool
    figures: str


@dataclass(frozen=True)
class Check:
    name: str
    passed: bool
    figures: str


@dataclass
class Findings:
    """What a study found: its checks, and tables in Markdown for the report."""

    checks: list[Check] = field(default_factory=list)
    tables: dict[str, str] = field(default_factory=dict)


def check(name: str, verdict: Verdict) -> Check:
    return Check(name, verdict.holds, verdict.figures)


def twin(name: str, verdict: Verdict) -> Check:
    """The same requirement on a broken circuit, which shows that it can fail."""
    return Check(f"{name}: must fail", not verdict.holds, verdict.figures)


def defect(name: str, verdict: Verdict) -> Check:
    """A requirement that the circuit as described misses. The manual says why."""
    return Check(f"{name}: known defect, must fail", not verdict.holds, verdict.figures)


def tap(checks: Sequence[Check]) -> str:
    lines = ["TAP version 13", f"1..{len(checks)}"]
    for number, one in enumerate(checks, 1):
        lines += [f"{'ok' if one.passed else 'not ok'} {number} {one.name}", f"#   {one.figures}"]
    failed = sum(not one.passed for one in checks)
    return "\n".join([*lines, f"{len(checks) - failed} passed, {failed} failed"])


def table(rows: Sequence[Sequence[str]]) -> str:
    """Markdown, with the first row as its heading."""
    return "\n".join(f"| {' | '.join(r)} |" for r in [rows[0], ["---"] * len(rows[0]), *rows[1:]])
