"""The haunch as an equivalent prismatic member, held at its ends alone."""

import math

from firefibre.mechanics.checks.calculation import Calculation
from firefibre.mechanics.checks.critical import (
    Prismatic,
    flange_spacing,
    lateral_inertia,
    put_critical_moment,
    put_energy_equivalent,
    two_flanges,
)
from firefibre.mechanics.checks.haunch.piece import HaunchPiece
from firefibre.mechanics.checks.members import interaction
from firefibre.mechanics.structure.properties import properties


def galea_ungermann(piece: HaunchPiece) -> Calculation:
    stretch = piece.stretch
    sheet = stretch.sheet("Equivalent prismatic member, Galéa and Ungermann")
    sheet.notes.append("The energy integrals are computed in place of the charts. A middle flange adds no stiffness.")
    critical_moment = put_critical_moment(sheet, stretch, put_energy_equivalent(sheet, stretch))
    return interaction(sheet, stretch, sheet.value("N_cr,z"), critical_moment)


def hirt_crisinel(piece: HaunchPiece) -> Calculation:
    stretch = piece.stretch
    sheet = stretch.sheet("Equivalent prismatic member, Hirt and Crisinel")
    sheet.notes.append("The ends are free to bend about the weak axis. A middle flange adds no stiffness.")
    if piece.overruns:
        sheet.cautions.append("Hirt and Crisinel take one straight taper, but zone A runs on into the plain rafter.")
    shallow, deep = two_flanges(stretch.shallowest), two_flanges(stretch.deepest)
    least = min(properties(section).inertia_z for section in (shallow, deep, stretch.shallowest))
    # The formula takes equal flanges, so a larger tension flange must not count.
    equal = 2 * min(lateral_inertia(section.bottom) for section in (shallow, deep))
    if equal < 0.95 * least:
        inertia = sheet.put("I_z", "twice that of the compressed flange, which is the smaller", equal, "cm4")
    else:
        inertia = sheet.put("I_z", "the least", least, "cm4")
    torsion = sheet.put(
        "I_t", "(I_t,min + I_t,max) / 2", sum(properties(end).torsion for end in (shallow, deep)) / 2, "cm4"
    )
    largest = sheet.put("h_max", "between the flanges' centres", flange_spacing(deep), "mm")
    ratio = sheet.put("d", "h_min / h_max", flange_spacing(shallow) / largest)
    depth = largest * math.sqrt(0.283 + 0.434 * ratio + 0.283 * ratio**2)
    sheet.put("h_eq", "h_max √(0.283 + 0.434 d + 0.283 d²)", depth, "mm")
    warping = sheet.put("I_w", "I_z h_eq² / 4", inertia * depth**2 / 4, "cm6")
    critical_moment = put_critical_moment(sheet, stretch, Prismatic(inertia, torsion, warping))
    return interaction(sheet, stretch, sheet.value("N_cr,z"), critical_moment)
