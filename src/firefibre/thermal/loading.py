"""Loads the heat solver, which reading a case must not pay for."""

from firefibre.errors import SetupError


def load_solver() -> None:
    """Imports DOLFINx and loads the compiled code, compiling it on an installation's first run."""
    try:
        from firefibre.thermal import forms, job  # noqa: F401
    except ImportError as error:
        raise SetupError(f"the heat solver does not load ({error}). See docs/install.md.") from error
    forms.compiled_forms()
