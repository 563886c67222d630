# SPDX-License-Identifier: GPL-2.0-only
"""Build each thing once, however many runs want it at the same time."""

import fcntl
import hashlib
import os
import shutil
from contextlib import contextmanager
from pathlib import Path
from typing import Callable, Iterator

from .host import say

_XDG = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
CACHE = Path(os.environ.get("EVENWEAR_CACHE") or _XDG / "evenwear").resolve()


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:12]


def files_under(*roots: Path) -> list[Path]:
    """Return the files at or below each root that exists, in a fixed order."""
    found = [root for root in roots if root.is_file()]
    for root in roots:
        for folder, _, names in os.walk(root):
            found += [Path(folder, name) for name in names]
    return sorted(path for path in found if path.exists())


def signature(*roots: Path) -> str:
    """Return a value that changes when any file below the roots does."""
    stats = [(str(path), path.stat()) for path in files_under(*roots)]
    return digest([(name, stat.st_mtime_ns, stat.st_size) for name, stat in stats])


@contextmanager
def locked(path: Path, waiting: str = "") -> Iterator[None]:
    path.parent.mkdir(parents=True, exist_ok=True)
    with open(f"{path}.lock", "w", encoding="ascii") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            if waiting:
                say(waiting)
            fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def final_path(path: Path) -> Path:
    """Return where a path in an entry that is being filled will end up."""
    name, *rest = path.relative_to(CACHE).parts
    return Path(CACHE, name.removesuffix(".partial"), *rest)


def entry(name: str, recipe: object, doing: str, fill: Callable[[Path], None]) -> Path:
    """Return a folder of the shared cache, which `fill` makes if it is missing.

    It is filled under another name and then renamed, so one that exists is whole.
    """
    path = CACHE / f"{name}-{digest(recipe)}"
    if path.exists():
        return path
    with locked(path, f"waiting for another run, which is {doing}"):
        if not path.exists():
            say(doing)
            aside = Path(f"{path}.partial")
            shutil.rmtree(aside, ignore_errors=True)
            aside.mkdir()
            fill(aside)
            aside.rename(path)
    return path


def passed_mark(*inputs: object) -> Path:
    """Return the file that a check touches once it has passed on these inputs."""
    folder = CACHE / "passed"
    folder.mkdir(parents=True, exist_ok=True)
    return folder / digest(inputs)


def refresh(folder: Path, inputs: object, update: Callable[[], None]) -> None:
    """Call `update` unless it last succeeded on these inputs. Hold the folder's lock."""
    stamp = folder / ".inputs"
    wanted = digest(inputs)
    if stamp.exists() and stamp.read_text() == wanted:
        return
    folder.mkdir(parents=True, exist_ok=True)
    stamp.unlink(missing_ok=True)
    update()
    stamp.write_text(wanted)
