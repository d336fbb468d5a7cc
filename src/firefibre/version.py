"""The release, and the version of the case and result formats."""

__version__ = "0.1.0"
FORMAT = 1
