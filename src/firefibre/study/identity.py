"""Fingerprints of what a result depends on, so that a stale one is never reused."""

import hashlib
import importlib.metadata
import platform
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path

from firefibre.caches import digest

_LIBRARIES = (
    "dolfinx-solver-real", "fenics-dolfinx", "fenics-basix", "fenics-ffcx", "gmsh", "llvmlite", "meshio", "numba",
    "numpy", "openpyxl", "qdldl", "scipy", "shapely",
)  # fmt: skip


@cache
def library_versions() -> dict[str, str]:
    versions = {"python": platform.python_version()}
    for name in _LIBRARIES:
        with suppress(importlib.metadata.PackageNotFoundError):
            versions[name] = importlib.metadata.version(name)
    return versions


@cache
def program_identity() -> bytes:
    """Of the package's own source and data, which researchers edit between versions, and of its libraries."""
    package = Path(__file__).parents[1]
    files = sorted({*package.rglob("*.py"), *package.rglob("data/*.*")})
    contents = [(str(path.relative_to(package)), file_identity(path)) for path in files if path.name[0] != "."]
    return digest(contents, library_versions())


def file_identity(path: Path) -> bytes:
    """Of a file's contents, which are read again only if it has been touched."""
    status = path.stat()
    return _contents(path, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)


@lru_cache(maxsize=1024)
def _contents(path: Path, *_: int) -> bytes:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").digest()
