"""Moved to `mechanics.rules.imperfections`."""

from firefibre.mechanics.rules.imperfections import *  # noqa: F403
