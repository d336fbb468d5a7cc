"""The general method in the results. Its template is general_method.html, which takes `general_values`."""

from typing import Any

from firefibre.case.units import MM
from firefibre.mechanics.checks.general import GeneralMethod
from firefibre.report.portal.calculations import shown


def general_summary(general: GeneralMethod) -> dict[str, Any]:
    """The top-level keys `general_method` and `merchant_rankine`."""
    frame, at, formula = general.frame, general.ultimate.critical, general.merchant_rankine
    return {
        "general_method": {
            "alpha_ult_k": general.alpha_ult_k,
            "alpha_cr_op": general.alpha_cr_op,
            **{name: general.minimum.value(name) for name in ("lambda_op", "chi_z", "chi_LT", "chi_op")},
            "utilisation": general.minimum.utilisation,
            "interpolated_utilisation": general.interpolated.utilisation,
            "critical_member": frame.model.structure.members[frame.member[at]].name,
            "critical_at_mm": round(float(frame.at[at]) / MM, 1),
            "critical_class": int(general.ultimate.resistance.section_class[at]),
        },
        "merchant_rankine": {
            "lambda_p": formula.plastic,
            "lambda_cr": formula.critical,
            "lambda_u": formula.factor,
            "lambda_u_with_hardening": formula.factor_with_hardening,
            "in_range": formula.in_range,
            "utilisation": formula.calculation.utilisation,
        },
    }


def general_lines(general: GeneralMethod) -> list[str]:
    """For the terminal."""
    critical = f"{general.alpha_cr_op:.4g}" if general.alpha_cr_op else "none"
    return [
        f"General method: alpha_ult,k = {general.alpha_ult_k:.4g}, alpha_cr,op = {critical}, "
        f"utilisation {general.minimum.utilisation:.3f} ({general.interpolated.utilisation:.3f} interpolated)"
    ]


def general_values(general: GeneralMethod) -> dict[str, Any]:
    calculations = (general.minimum, general.interpolated, general.merchant_rankine.calculation)
    return {
        "general_calculations": [shown(each) for each in calculations],
        "general_is_of_a_frame": len(general.frame.model.structure.members) > 1,
    }
