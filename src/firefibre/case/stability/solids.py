"""From the case's materials and `[section]` to what members are made of."""

import numpy as np

from firefibre.case.draft import Draft
from firefibre.case.schema.stability_parts import HardeningTable
from firefibre.case.section.profiles import build_profile
from firefibre.materials.concrete import Concrete
from firefibre.materials.steel import Steel
from firefibre.mechanics.structure.fibres import rectangle_fibres
from firefibre.mechanics.structure.sections import CrossSection, ISection, Solid, initial_modulus

CONCRETE_POISSON = 0.2  # EN 1992-1-1 3.1.3(4)


def solid(draft: Draft, name: str, hardening: HardeningTable | None = None) -> Solid | None:
    """Of a material that has been built. None if it carries no load."""
    law = draft.materials[name].mechanical
    if isinstance(law, Concrete):
        cold = law.curves(np.array([20.0]), np.array([20.0]))
        return Solid(float(initial_modulus(cold)[0]), CONCRETE_POISSON, law)
    if not isinstance(law, Steel):
        return None
    poisson = draft.tables["materials"][name]["poisson"]
    if hardening and law.product == "structural_steel":
        return Solid(law.modulus, poisson, law, hardening.slope, hardening.from_yield_strains)
    return Solid(law.modulus, poisson, law)


def case_section(draft: Draft, hardening: HardeningTable | None) -> tuple[CrossSection | None, dict[str, Solid]]:
    """The case's `[section]` and the materials that carry load in it.

    A lone steel profile is an I-section. Any other is given as its bounding rectangle, until it has been meshed.
    """
    table, section = draft.file.section, draft.section
    if not table or not section:
        return None, {}
    solids = {name: found for name in section.areas_by_material if (found := solid(draft, name, hardening))}
    if not solids:
        if not any(draft.materials[name].carries_load for name in section.areas_by_material):
            draft.problems.add("section", "has no material that carries load")
        return None, {}
    is_steel = len(solids) == 1 and all(isinstance(each.law, Steel) for each in solids.values())
    if table.shape == "profile" and table.profile and is_steel and not (table.sheet or table.slab):
        profile = build_profile(table.profile, "section.profile", draft.problems)
        return ISection.rolled(profile) if profile else None, solids
    left, bottom, right, top = section.outline.bounds
    return rectangle_fibres(right - left, top - bottom), solids
