"""The compressed flange of a haunch, with a part of its web, as a strut that buckles sideways."""

import math
from dataclasses import replace

import numpy as np

from firefibre.mechanics.checks.calculation import Calculation, Sheet
from firefibre.mechanics.checks.critical import lateral_inertia, put_euler_load, two_flanges
from firefibre.mechanics.checks.haunch.piece import HaunchPiece
from firefibre.mechanics.checks.members import put_chi
from firefibre.mechanics.structure.properties import properties
from firefibre.mechanics.structure.sections import ISection


def third_point_strut(piece: HaunchPiece) -> Calculation:
    """Variant 1: the tee and its force are both taken at the third point nearer the deep end."""
    stretch, at = piece.stretch, piece.at_share(1 / 3)
    sheet = stretch.sheet("T-strut at the third point")
    section = _bare(stretch.sections[at])
    constants, flange = properties(section), section.bottom
    sheet.put("h", f"depth at {stretch.at[at] * 1e3:.0f} mm", section.depth, "mm")
    area = sheet.put("A", "there, with no middle flange or fillets", constants.area, "cm2")
    inertia = sheet.put("I_y", "likewise", constants.inertia_y, "cm4")
    centroid = sheet.put("z_c", "centroid above the soffit", section.depth / 2 + constants.centroid[1], "mm")
    axial = sheet.put("N_Ed", "there", stretch.axial[at], "kN")
    moment = sheet.put("M_Ed", "there", stretch.moment[at], "kNm")
    neutral = centroid + axial * inertia / (area * moment) if moment else math.inf
    compressed = np.clip(neutral, flange.thickness, section.depth - section.top.thickness) - flange.thickness
    sheet.put("h_c", "compressed web: z_c + N_Ed I_y / (A M_Ed) − t_f", compressed, "mm")
    web = sheet.put("h_T", "h_c / 3", compressed / 3, "mm")
    tee, resistance = _put_strut(sheet, piece, section, web)
    height = (flange.area * flange.thickness / 2 + web * section.web * (flange.thickness + web / 2)) / tee
    sheet.put("z_T", "the tee's centroid above the soffit", height, "mm")
    force = tee * (axial / area + moment * (centroid - height) / inertia)
    sheet.put("N_f,Ed", "A_f (N_Ed / A + M_Ed (z_c − z_T) / I_y)", force, "kN")
    return sheet.close("N_f,Ed / N_b,Rd", force / resistance, "(6.46)")


def middle_strut(piece: HaunchPiece) -> Calculation:
    """Variant 2, as in SSB04 Appendix D: the tee is taken at mid-haunch, and its stress at the deep end."""
    stretch, at = piece.stretch, piece.at_share(1 / 2)
    sheet = stretch.sheet("T-strut at mid-haunch")
    section, deep = _bare(stretch.sections[at]), _bare(stretch.sections[0])
    sheet.put("h", f"depth at {stretch.at[at] * 1e3:.0f} mm", section.depth, "mm")
    centroid = section.depth / 2 + properties(section).centroid[1]
    sheet.put("z_c", "centroid above the soffit, with no middle flange or fillets", centroid, "mm")
    web = (centroid - section.bottom.thickness) / 3
    sheet.put("h_T", "(z_c − t_f) / 3, a sixth of the web if the flanges are equal", web, "mm")
    tee, resistance = _put_strut(sheet, piece, section, web)
    constants = properties(deep)
    area = sheet.put("A", "at the deep end", constants.area, "cm2")
    arm = deep.depth / 2 + constants.centroid[1] - deep.bottom.thickness / 2
    modulus = sheet.put("W", "there, to the middle of the compressed flange", constants.inertia_y / arm, "cm3")
    axial = sheet.put("N_Ed", "there", stretch.axial[0], "kN")
    moment = sheet.put("M_Ed", "there", stretch.moment[0], "kNm")
    force = sheet.put("N_f,Ed", "N_Ed A_f / A + M_Ed A_f / W", tee * (axial / area + moment / modulus), "kN")
    return sheet.close("N_f,Ed / N_b,Rd", force / resistance, "(6.46)")


def _put_strut(sheet: Sheet, piece: HaunchPiece, section: ISection, web: float) -> tuple[float, float]:
    """The tee's area and its buckling resistance."""
    design = piece.stretch.design
    if piece.overruns:
        sheet.cautions.append("No fly brace holds the haunch's tip, so the strut runs on to the next restraint.")
    area = sheet.put("A_f", "b t_f + h_T t_w", section.bottom.area + web * section.web, "cm2")
    inertia = lateral_inertia(section.bottom) + web * section.web**3 / 12
    euler = put_euler_load(sheet, piece.stretch, sheet.put("I_z", "(t_f b³ + h_T t_w³) / 12", inertia, "cm4"))
    sheet.put("lambda_z", "√(A_f f_y / N_cr,z)", math.sqrt(area * design.strength / euler), "", "6.3.1.2")
    resistance = put_chi(sheet, "z", "lambda_z", "c") * area * design.strength / design.factors.stability
    return area, sheet.put("N_b,Rd", "chi_z A_f f_y / gamma_M1", resistance, "kN", "(6.47)")


def _bare(section: ISection) -> ISection:
    return replace(two_flanges(section), root_radius=0.0)
