"""Numba compilation with a disk cache that is safe to share and to interrupt.

Numba writes cache files atomically, but it has two gaps. It misses a change to a callee in another
file, and two processes that add different entries for one function can pair one's index with the
other's code. So each kernel has a single signature, and the folder is named after the processor and
the text of every `*kernels.py` in the package. Keep kernels, and the constants they read, in such files.
"""

import pickle
import shutil
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, cast

import llvmlite.binding
import numba

from firefibre.caches import cache_root, fingerprint

# Sums may be reordered so that loops vectorise. NaN and infinity keep their meaning.
_FAST_MATH = {"reassoc", "contract", "arcp", "nsz"}


@cache
def _cache_folder() -> Path:
    this_file = Path(__file__)
    sources = [path.read_bytes() for path in [this_file, *sorted(this_file.parent.rglob("*kernels.py"))]]
    processor = llvmlite.binding.get_host_cpu_name(), llvmlite.binding.get_host_cpu_features().flatten()
    return cache_root() / f"kernels-{fingerprint(sources, numba.__version__, processor)}"


def kernel[F: Callable[..., Any]](signature: str) -> Callable[[F], F]:
    """Compiles a function for one signature, or loads it, when its module is imported."""

    def compile_or_load(function: F) -> F:
        jit = numba.njit(signature, cache=True, fastmath=_FAST_MATH, error_model="numpy")
        users_folder = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(_cache_folder())
        try:
            return cast(F, jit(function))
        except (EOFError, pickle.UnpicklingError):  # a file cut short by a crash of the machine
            shutil.rmtree(_cache_folder(), ignore_errors=True)
            return cast(F, jit(function))
        finally:
            numba.config.CACHE_DIR = users_folder

    return compile_or_load


def inlined[F: Callable[..., Any]](function: F) -> F:
    """Marks a helper that is compiled into the kernels that call it."""
    return cast(F, numba.njit(inline="always", fastmath=_FAST_MATH, error_model="numpy")(function))
