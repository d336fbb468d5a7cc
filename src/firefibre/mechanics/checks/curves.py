"""Moved to `mechanics.rules.curves`."""

from firefibre.mechanics.rules.curves import Curve, fire_reduction_factor, flexural_curves, reduction_factor

__all__ = ["Curve", "fire_reduction_factor", "flexural_curves", "reduction_factor"]
