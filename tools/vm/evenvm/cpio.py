# SPDX-License-Identifier: GPL-2.0-only
"""Write the 'newc' archives that the kernel unpacks, with no need to be root."""

import os
import stat
from pathlib import Path, PurePosixPath


class Archive:
    """Files by their path in the guest. Folders are made as they are needed."""

    def __init__(self) -> None:
        self.members: dict[str, tuple[int, bytes]] = {}

    def _add(self, name: str, mode: int, data: bytes) -> None:
        path = PurePosixPath(name.lstrip("/"))
        # These are links into /usr, and unpacking a folder would replace them.
        if len(path.parts) > 1 and path.parts[0] in ("bin", "sbin", "lib"):
            path = "usr" / path
        for parent in reversed(path.parents[:-1]):
            self.members.setdefault(str(parent), (stat.S_IFDIR | 0o755, b""))
        self.members[str(path)] = (mode, data)

    def folder(self, name: str, mode: int = 0o755) -> None:
        self._add(name, stat.S_IFDIR | mode, b"")

    def link(self, name: str, target: str) -> None:
        self._add(name, stat.S_IFLNK | 0o777, os.fsencode(target))

    def file(self, name: str, data: bytes, mode: int = 0o644) -> None:
        self._add(name, stat.S_IFREG | mode, data)

    def copy(self, name: str, source: Path) -> None:
        """Add a file, or a folder with all that is in it."""
        if not source.is_dir():
            self.file(name, source.read_bytes(), stat.S_IMODE(source.stat().st_mode))
            return
        for child in sorted(source.iterdir()):
            if child.is_symlink():
                self.link(f"{name}/{child.name}", os.readlink(child))
            else:
                self.copy(f"{name}/{child.name}", child)

    def pack(self) -> bytes:
        chunks = []
        members = [*self.members.items(), ("TRAILER!!!", (0, b""))]
        for inode, (name, (mode, data)) in enumerate(members, 1):
            path = os.fsencode(name) + b"\0"
            fields = (inode, mode, 0, 0, 1, 0, len(data), 0, 0, 0, 0, len(path), 0)
            header = b"070701" + b"".join(b"%08x" % field for field in fields) + path
            chunks += [header, bytes(-len(header) % 4), data, bytes(-len(data) % 4)]
        return b"".join(chunks)
