"""Where compiled code is kept between runs."""

import atexit
import hashlib
import os
import shutil
import tempfile
from functools import cache
from pathlib import Path


def digest(*parts: object) -> bytes:
    """It changes whenever one of `parts` does."""
    return hashlib.sha256(repr(parts).encode()).digest()[:16]


def fingerprint(*parts: object) -> str:
    """A digest that is short enough for a file's name."""
    return digest(*parts).hex()[:16]


@cache
def cache_root() -> Path:
    """`$XDG_CACHE_HOME/firefibre`, or a folder for this process alone if that cannot be written."""
    try:
        root = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache").absolute() / "firefibre"
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except (OSError, RuntimeError):
        root = Path(tempfile.mkdtemp(prefix="firefibre-"))
        atexit.register(shutil.rmtree, root, ignore_errors=True)
    return root
