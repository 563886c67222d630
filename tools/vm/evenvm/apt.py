# SPDX-License-Identifier: GPL-2.0-only
"""Unpack Debian packages of any architecture, without root or the host's dpkg."""

import re
import tempfile
from contextlib import contextmanager
from pathlib import Path
from typing import Iterator, Optional, Sequence

from .cache import CACHE
from .host import Failure, run


def host_arch() -> str:
    return run("dpkg", "--print-architecture").strip()


def debian_sources(*suites: str) -> list[str]:
    """Return apt sources for other Debian suites, on the mirror that the host uses."""
    targets = run("apt-get", "indextargets", "--format", "$(REPO_URI)", "Label: Debian")
    mirror = [*targets.split(), "http://deb.debian.org/debian"][0]
    keyring = "/usr/share/keyrings/debian-archive-keyring.gpg"
    return [f"deb [signed-by={keyring}] {mirror} {suite} main" for suite in suites]


def extract(deb: Path, root: Path) -> None:
    tar = deb.with_suffix(".tar")
    run("sh", "-c", 'dpkg-deb --fsys-tarfile "$1" >"$2"', "sh", deb, tar)
    run("tar", "-xf", tar, "-C", root, "--keep-directory-symlink", "--no-same-owner")
    tar.unlink()


class Apt:
    """An apt with the host's settings and its own lists, in a scratch folder."""

    def __init__(self, scratch: Path, arch: str, sources: Optional[Sequence[str]]):
        self.archives = scratch / "archives"
        (self.archives / "partial").mkdir(parents=True)
        (scratch / "lists/partial").mkdir(parents=True)
        (scratch / "status").touch()
        settings = {
            "APT::Architecture": arch,
            "APT::Architectures": arch,
            "APT::Install-Recommends": "false",
            "APT::Sandbox::User": "root",
            "Acquire::Retries": "3",
            "Acquire::Languages": "none",
            "Debug::NoLocking": "true",
            "Dir::Cache": scratch,
            "Dir::Cache::pkgcache": "pkgcache.bin",
            "Dir::State": scratch,
            "Dir::State::status": scratch / "status",
        }
        if sources:
            (scratch / "sources.list").write_text("\n".join(sources) + "\n")
            settings["Dir::Etc::SourceList"] = scratch / "sources.list"
            settings["Dir::Etc::SourceParts"] = "-"
        self.options = [f"-o{name}={value}" for name, value in settings.items()]
        run("apt-get", *self.options, "update")

    def names(self, pattern: str) -> list[str]:
        """Return the packages whose whole name matches, oldest version first."""
        names = run("apt-cache", *self.options, "pkgnames").split()
        return sorted(
            (name for name in names if re.fullmatch(pattern, name)),
            key=lambda name: [int(number) for number in re.findall(r"\d+", name)],
        )

    def dependency(self, package: str, pattern: str) -> str:
        """Return the package that `package` depends on and that matches."""
        text = run("apt-cache", *self.options, "depends", package)
        for name in re.findall(r"Depends: (\S+)", text):
            if re.fullmatch(pattern, name):
                return str(name)
        raise Failure(f"{package} depends on nothing like {pattern}")

    def download(self, *packages: str, depends: bool = False) -> list[Path]:
        """Return the packages' files, with any that earlier calls have left."""
        if depends:
            run("apt-get", *self.options, "install", "-y", "--download-only", *packages)
        else:
            run("apt-get", *self.options, "download", *packages, cwd=self.archives)
        return sorted(self.archives.glob("*.deb"))

    def unpack(self, root: Path, *packages: str, depends: bool = False) -> None:
        for deb in self.download(*packages, depends=depends):
            extract(deb, root)
            deb.unlink()


@contextmanager
def session(arch: str, sources: Optional[Sequence[str]] = None) -> Iterator[Apt]:
    """Yield an apt on the given sources, or else on the host's."""
    with tempfile.TemporaryDirectory(prefix="apt-", dir=CACHE) as scratch:
        yield Apt(Path(scratch), arch, sources)


def merge_usr(root: Path) -> None:
    """Lay out an empty root so that /bin and /lib unpack into /usr."""
    for name in ("bin", "sbin", "lib"):
        (root / "usr" / name).mkdir(parents=True)
        (root / name).symlink_to(f"usr/{name}")
