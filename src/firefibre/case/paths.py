"""Finds the files that a case or a study names."""

import os
from pathlib import Path


def path_beside(folder: Path, written: str) -> Path:
    """It may start with ~, or be written as on Windows. Nothing need be there."""
    path = folder / os.path.expanduser(written.replace("\0", " "))  # noqa: PTH111 (pathlib's raises for an unknown user)
    return path if os.path.lexists(path) or "\\" not in written else path_beside(folder, written.replace("\\", "/"))
