"""Warnings of local and lateral-torsional buckling, of which fibres know nothing."""

import math

from firefibre.case.draft import Draft
from firefibre.case.section.profiles import build_profile
from firefibre.materials.steel import Steel
from firefibre.mechanics.columns.load import ColumnLoad


def thin_steel_warnings(draft: Draft, load: ColumnLoad) -> list[str]:
    table, keys = draft.file.section, draft.tables["section"]
    material = draft.materials.get(keys.get("steel_material") or keys.get("material") or "")
    is_compressed, is_bent = load.axial_force > 0, bool(load.moment_y or load.moment_z)
    if not (table and material and isinstance(material.mechanical, Steel) and (is_compressed or is_bent)):
        return []
    cold = math.sqrt(235e6 / material.mechanical.yield_strength)
    epsilon = 0.85 * cold if draft.fire else cold  # EN 1993-1-2 4.2.2
    warnings, ratios = [], []
    if table.shape in ("tube", "filled_tube") and table.wall_mm:
        is_filled, wall = table.shape == "filled_tube", table.wall_mm
        if table.diameter_mm:
            ratios = [table.diameter_mm / wall / (90 * cold**2 if is_filled else (70 if is_bent else 90) * epsilon**2)]
        elif table.width_mm and table.depth_mm:
            longest = max(table.width_mm, table.depth_mm)
            flange = longest if is_compressed else table.depth_mm if load.moment_z else table.width_mm
            ratios = [
                longest / wall / (52 * cold) if is_filled else (flange / wall - 3) / ((38 if is_bent else 42) * epsilon)
            ]
    elif table.shape == "profile" and table.profile and (profile := build_profile(table.profile, "", draft.problems)):
        outstand = ((profile.width - profile.web) / 2 - profile.root_radius) / profile.flange
        web = (profile.depth - 2 * profile.flange - 2 * profile.root_radius) / profile.web
        is_held = bool(table.slab) and load.moment_y > 0 and not is_compressed
        if not is_held:
            flange_limit, web_limit = (10 if is_bent else 14), (83 if not is_compressed else 38 if is_bent else 42)
            ratios = [outstand / (flange_limit * epsilon), web / (web_limit * epsilon)]
        if load.moment_y and not (is_held or load.lateral_restraint):
            warnings.append(
                "[column] does not check lateral-torsional buckling. Use [member] for that, or set "
                "column.lateral_restraint = true if the compressed flange is held."
            )
    if max(ratios, default=0) > 1:
        warnings.append(
            "The steel is thin enough to buckle locally (EN 1993-1-1 Table 5.2, EN 1994-1-1 Table 6.3), which "
            "[column] does not model: the capacity may be too high."
        )
    return warnings
