"""Starts PETSc on chosen ranks, and keeps it from taking over the process's signals."""

import sys
from typing import Any


def start_petsc(comm: Any) -> None:
    """Does nothing if it has started. Its own handlers would abort a run under `nohup`, or one piped into `head`."""
    if "petsc4py.PETSc" not in sys.modules:
        import petsc4py

        petsc4py.init(["firefibre", "-no_signal_handler"], comm=comm)
