"""Opens and closes gmsh, and leaves the process as it was."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from firefibre.errors import SetupError

_OPTIONS = {
    "General.Terminal": 0,
    "General.NumThreads": 1,
    "Mesh.Algorithm": 6,  # frontal Delaunay: its acute triangles keep temperatures within bounds
    "Mesh.ElementOrder": 1,
    "Mesh.RecombineAll": 0,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.MeshSizeFactor": 1,
    "Mesh.MeshSizeMin": 0,
    "Mesh.MeshSizeMax": 1e22,
    "Mesh.LcIntegrationPrecision": 1e-4,
}


@contextmanager
def gmsh_model() -> Iterator[Any]:
    """An empty model. A gmsh session that the caller has open is left as it was."""
    try:
        import gmsh
    except (ImportError, OSError) as error:
        raise SetupError(f"gmsh does not load ({error}). See docs/install.md.") from error

    borrowed = gmsh.isInitialized()
    if not borrowed:
        with _signals_kept():
            gmsh.initialize(readConfigFiles=False, interruptible=False)
    previous_model = gmsh.model.getCurrent()
    previous_options = {name: gmsh.option.getNumber(name) for name in _OPTIONS}
    for name, value in _OPTIONS.items():
        gmsh.option.setNumber(name, value)
    gmsh.model.add("firefibre")
    try:
        yield gmsh.model
    finally:
        if borrowed:
            gmsh.model.remove()
            gmsh.model.setCurrent(previous_model)
            for name, value in previous_options.items():
                gmsh.option.setNumber(name, value)
        else:
            with _signals_kept():
                gmsh.finalize()


@contextmanager
def _signals_kept() -> Iterator[None]:
    """gmsh resets their handlers, which would undo `nohup`, and a study's orderly end."""
    handlers = {number: signal.getsignal(number) for number in (signal.SIGHUP, signal.SIGPIPE, signal.SIGTERM)}
    yield
    for number, handler in handlers.items():
        if handler not in (None, signal.SIG_DFL) and threading.current_thread() is threading.main_thread():
            signal.signal(number, handler)
