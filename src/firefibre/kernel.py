"""Numba compilation with a disk cache that is safe to share and to interrupt.

Numba writes cache files atomically, but it has two gaps. It misses a change to a callee in another
file, and two processes that add different entries for one function can pair one's index with the
other's code. So each kernel has a single signature, and the folder is named after the processor and
the text of its file and of each `*kernels.py` that it imports. Keep kernels, and the constants they read,
in such files.
"""

import pickle
import re
import shutil
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, cast

import llvmlite.binding
import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

from firefibre.caches import cache_root, fingerprint

# Sums may be reordered so that loops vectorise. NaN and infinity keep their meaning.
_FAST_MATH = {"reassoc", "contract", "arcp", "nsz"}
_KNOWN_NUMBA = "0.68."  # whose insides `_LightCache` is tested with
_SOURCE_ROOT = Path(__file__).parents[1]


@cache
def _cache_folder(source: Path) -> Path:
    texts = [path.read_bytes() for path in [Path(__file__), *sorted(_with_imported_kernels(source))]]
    processor = llvmlite.binding.get_host_cpu_name(), llvmlite.binding.get_host_cpu_features().flatten()
    return cache_root() / f"kernels-{fingerprint(texts, numba.__version__, processor)}"


@cache
def _with_imported_kernels(source: Path) -> frozenset[Path]:
    imports = re.findall(r"^from (firefibre\S*) import (\([^)]*|.*)", source.read_text(encoding="utf-8"), re.MULTILINE)
    modules = [each for home, names in imports for each in (home, *(f"{home}.{n}" for n in re.findall(r"\w+", names)))]
    paths = [_SOURCE_ROOT / f"{module.replace('.', '/')}.py" for module in modules if module.endswith("kernels")]
    return frozenset([source]).union(*(_with_imported_kernels(path) for path in paths if path.is_file()))


def kernel[F: Callable[..., Any]](signature: str) -> Callable[[F], F]:
    """Compiles a function for one signature, or loads it, when its module is imported."""

    def compile_or_load(function: F) -> F:
        folder = _cache_folder(Path(function.__code__.co_filename))
        users_folder = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(folder)
        try:
            return cast(F, _compiled(function, signature))
        except (EOFError, pickle.UnpicklingError):  # a file cut short by a crash of the machine
            shutil.rmtree(folder, ignore_errors=True)
            return cast(F, _compiled(function, signature))
        finally:
            numba.config.CACHE_DIR = users_folder

    return compile_or_load


def _compiled(function: Callable[..., Any], signature: str) -> Any:
    if not numba.__version__.startswith(_KNOWN_NUMBA) or numba.config.DISABLE_JIT:
        return numba.njit(signature, cache=True, fastmath=_FAST_MATH, error_model="numpy")(function)
    dispatcher = numba.njit(fastmath=_FAST_MATH, error_model="numpy")(function)
    dispatcher._cache = _LightCache(function)
    dispatcher.compile(signature)
    dispatcher.disable_compile()
    return dispatcher


class _LightCache(FunctionCache):  # type: ignore[misc]
    """Loads machine code without first setting up Numba's compiler, which would take a fifth of a short run."""

    def load_overload(self, signature: str, context: Any) -> Any:
        rtsys.initialize(context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


def inlined[F: Callable[..., Any]](function: F) -> F:
    """Marks a helper that is compiled into the kernels that call it."""
    return cast(F, numba.njit(inline="always", fastmath=_FAST_MATH, error_model="numpy")(function))


def called[F: Callable[..., Any]](function: F) -> F:
    """The same for a helper too large to inline, which would take long to compile."""
    return cast(F, numba.njit(fastmath=_FAST_MATH, error_model="numpy")(function))
