"""The formula of Merchant and Rankine, from a frame's plastic and critical loads."""

from dataclasses import dataclass

from firefibre.arrays import FloatArray
from firefibre.mechanics.checks.calculation import Calculation, Sheet
from firefibre.mechanics.checks.collapse import plastic_collapse
from firefibre.mechanics.checks.in_plane import PlaneFrame
from firefibre.mechanics.checks.resistance import PartialFactors
from firefibre.mechanics.structure.results import State

RANGE = (4, 10)  # of lambda_cr / lambda_p
HARDENING = 0.9


@dataclass(frozen=True)
class MerchantRankine:
    """`critical` is None if the loads cannot buckle the frame in its plane."""

    plastic: float
    critical: float | None
    factor: float
    factor_with_hardening: float
    in_range: bool
    calculation: Calculation


def merchant_rankine(
    frame: PlaneFrame, first_order: State, axial: FloatArray, factors: PartialFactors
) -> MerchantRankine:
    """The sections are classed under the forces `axial`."""
    sheet = Sheet("Merchant-Rankine")
    sheet.notes.append("It covers the frame's plane alone, and says nothing of buckling sideways.")
    plastic, hinge_class = plastic_collapse(frame, first_order, axial)
    sheet.put("lambda_p", "rigid-plastic collapse, to first order, with N", plastic)
    if hinge_class > 1:
        sheet.cautions.append(f"A hinge of the mechanism is of class {hinge_class}, and may not turn far enough.")
    mode = frame.model.buckling(1).first("in_plane")
    ratio = 0.0
    if mode:
        ratio = plastic / sheet.put("lambda_cr", "the first mode in the plane", mode.factor)
        sheet.put("lambda_cr / lambda_p", f"meant for {RANGE[0]} to {RANGE[1]}", 1 / ratio)
    in_range = 1 / RANGE[1] <= ratio <= 1 / RANGE[0]
    if not in_range:
        side = f"below {RANGE[0]}: a second-order plastic analysis is needed"
        side = side if ratio > 1 / RANGE[0] else f"above {RANGE[1]}: lambda_p itself may be used"
        sheet.cautions.append(f"lambda_cr / lambda_p is {side}.")
    hardened = plastic / max(HARDENING + ratio, 1.0)
    sheet.put("lambda_u,0.9", "lambda_p / (0.9 + lambda_p / lambda_cr), at most lambda_p", hardened)
    factor = sheet.put("lambda_u", "lambda_p / (1 + lambda_p / lambda_cr)", plastic / (1 + ratio))
    calculation = sheet.close("gamma_M1 / lambda_u", factors.stability / factor)
    return MerchantRankine(plastic, mode.factor if mode else None, factor, hardened, in_range, calculation)
