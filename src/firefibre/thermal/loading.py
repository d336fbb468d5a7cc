"""Loads the heat solver, which reading a case must not pay for."""

import sys

from firefibre.errors import SetupError


def load_solver() -> None:
    """Imports DOLFINx and loads the compiled code, compiling it on an installation's first run."""
    # DOLFINx hands the command line to its logger as it loads, and fails on a file's name that is not UTF-8.
    arguments, sys.argv = sys.argv, ["firefibre"]
    try:
        from firefibre.thermal import forms, job  # noqa: F401
    except ImportError as error:
        raise SetupError(f"the heat solver does not load ({error}). See docs/install.md.") from error
    finally:
        sys.argv = arguments
    forms.compiled_forms()
