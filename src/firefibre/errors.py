"""The ways in which a run ends without a result. A member that fails is a result, not an error."""


class FirefibreError(Exception):
    """Base of every error that firefibre raises on purpose."""


class InputError(FirefibreError, ValueError):
    """The input is wrong. The message has one line for each problem."""


class SolverError(FirefibreError, RuntimeError):
    """A numerical method gave up. This says nothing about the structure."""


class SetupError(FirefibreError, RuntimeError):
    """The machine lacks something that the run needs: a library, a compiler, disk space."""
