"""The check of one cross-section, written out."""

from firefibre.mechanics.checks.calculation import Calculation, Sheet
from firefibre.mechanics.checks.resistance import Resistance
from firefibre.mechanics.checks.stretch import Design

_STRESS = "the highest stress of N_Ed and M_Ed in the {} section, times gamma_M0 / f_y"


def cross_section_check(
    sheet: Sheet, forces: tuple[float, float, float], resists: Resistance, at: int, design: Design
) -> Calculation:
    """Writes out the section `at` of `resists`, whose `forces` are N, V and M."""
    section_class, share = resists.section_class[at], resists.bending_share[at]
    sheet.put("gamma_M0", "partial factor", design.factors.section, "", "6.1")
    sheet.put("N_Ed", "compression is positive", forces[0], "kN")
    shear = sheet.put("V_Ed", "in the plane", abs(forces[1]), "kN")
    sheet.put("M_Ed", "in the plane", abs(forces[2]), "kNm")
    sheet.put("class", "under N_Ed, with the moment raised to the resistance", section_class, "", "Table 5.2")
    sheet.put("N_Rk", "A_eff f_y" if section_class == 4 else "A f_y", resists.axial[at], "kN", "6.2.4")
    sheet.put("M_Rk", f"{resists.modulus_name(at)} f_y", resists.moment[at], "kNm", "6.2.5")
    formula = "A_v f_y / √3, or chi_w h_w t_w f_y / √3 if the web buckles first"
    shear_use = shear / sheet.put("V_Rk", formula, resists.shear[at], "kN", "6.2.6, EN 1993-1-5 5.2")
    if section_class > 2:
        formula, clause = _STRESS.format("gross" if section_class == 3 else "effective"), f"6.2.9.{section_class - 1}"
    elif share < 1:
        sheet.put("a", "(A − 2 b t_f) / A, at most 0.5", 2 * (1 - share), "", "6.2.9.1(5)")
        formula, clause = "gamma_M0 max(M_Ed / M_Rk, N_Ed / N_Rk + (1 − a / 2) M_Ed / M_Rk)", "(6.36)"
    else:
        formula, clause = "gamma_M0 over the factor on N_Ed and M_Ed that makes it fully plastic", "6.2.9.1(2)"
    if shear_use * max(design.factors.section, design.factors.stability) > 0.5:
        formula, clause = f"{formula}, with the web weakened by (2 V_Ed / V_Rd − 1)²", "6.2.10"
    return sheet.close(f"{formula}; no less than V_Ed / V_Rd", resists.utilisation[at], clause)
