"""From `[materials]` to laws."""

from collections.abc import Iterable

from firefibre.case import grades
from firefibre.case.problems import Problems
from firefibre.case.schema import ConcreteTable, CustomTable, MaterialsTable, Property, RebarTable, SteelTable
from firefibre.case.values import nearest
from firefibre.materials.concrete import Concrete
from firefibre.materials.material import Material
from firefibre.materials.steel import Steel
from firefibre.materials.thermal import ConcreteHeat, SteelHeat, Table, TabulatedHeat

MPA = 1e6


def build_materials(
    table: MaterialsTable, used: Iterable[str], needs_strength: bool, problems: Problems
) -> dict[str, Material]:
    tables = table.by_name()
    materials = {}
    for name in dict.fromkeys(used):
        key = f"materials.{name}"
        match tables.get(name):
            case ConcreteTable() as concrete:
                materials[name] = _concrete(concrete, needs_strength, key, problems)
            case SteelTable() as steel:
                materials[name] = _steel(steel, needs_strength, key, problems)
            case CustomTable() as custom:
                materials[name] = _custom(custom)
                if needs_strength:
                    problems.add(key, "a custom material has no stress-strain law, so [column] cannot use it")
            case _:
                hint = f" Did you mean {suggestion}?" if (suggestion := nearest(name, tables)) else ""
                problems.add("section.material", f"there is no [{key}].{hint}")
    return materials


def material_warnings(materials: Iterable[Material], is_heated: bool) -> list[str]:
    warnings = []
    for material in materials:
        thermal, mechanical = material.thermal, material.mechanical
        if isinstance(mechanical, Concrete) and mechanical.strength > 50 * MPA:
            warnings.append(
                "The concrete is stronger than C50/60, but follows the law for normal strength. High-strength "
                "concrete is more brittle and weakens faster (EN 1992-1-2 section 6): the capacity may be too high."
            )
        if not isinstance(thermal, ConcreteHeat) or not is_heated:
            continue
        if thermal.moisture_percent > 3:
            warnings.append(
                "The moisture is above the 3 % at which EN 1992-1-2 ends. The specific heat is interpolated toward "
                "the value of EN 1994-1-2 at 10 %, and spalling, which is not modelled, becomes likely."
            )
        if 0 < thermal.moisture_percent < 0.1:
            warnings.append(f"The moisture is {thermal.moisture_percent:g} %. The key takes per cent, not a ratio.")
        if not 2000 <= thermal.room_density <= 2600:
            warnings.append(
                "The concrete's laws are those of normal weight (2000 to 2600 kg/m3), but its density is not."
            )
    return warnings


def _concrete(table: ConcreteTable, needs_strength: bool, key: str, problems: Problems) -> Material:
    thermal = ConcreteHeat(
        moisture_percent=table.moisture_percent,
        conductivity_limit=table.conductivity,
        room_density=table.density_kg_m3,
        emissivity=table.emissivity,
    )
    by_grade = grades.CONCRETE.get(table.grade or "")
    strength = _strength(by_grade, table.strength_MPa, "strength_MPa", needs_strength, key, problems)
    return Material(thermal, Concrete(strength, table.aggregate) if strength else None)


def _steel(table: SteelTable, needs_strength: bool, key: str, problems: Problems) -> Material:
    thermal = SteelHeat(emissivity=table.emissivity)
    by_grade = (grades.STEEL | grades.REBAR).get(table.grade or "")
    strength = _strength(by_grade, table.yield_MPa, "yield_MPa", needs_strength, key, problems)
    if not strength:
        return Material(thermal)
    is_rebar = isinstance(table, RebarTable)
    steel = Steel(strength, table.modulus_MPa * MPA, "hot_rolled_bars" if is_rebar else "structural_steel")
    if not steel.has_curve_at_every_temperature():
        problems.add(
            f"{key}.{'yield_MPa' if table.yield_MPa else 'modulus_MPa'}",
            f"the Eurocode curve does not exist for a strength of {strength / MPA:g} MPa "
            f"with a modulus of only {table.modulus_MPa:g} MPa",
        )
    return Material(thermal, steel)


def _strength(
    by_grade: float | None, by_value: float | None, value_key: str, needed: bool, key: str, problems: Problems
) -> float | None:
    if by_grade and by_value and by_grade != by_value:
        problems.add(key, f"grade gives {by_grade:g} MPa but {value_key} gives {by_value:g}. Keep one of them")
    strength = by_grade or by_value
    if needed and not strength:
        problems.add(key, f"needs grade or {value_key}, for [column]")
    return strength * MPA if strength else None


def _custom(table: CustomTable) -> Material:
    def rows(value: Property) -> Table:
        return tuple((at, entry) for at, entry in value) if isinstance(value, list) else ((0.0, value),)

    return Material(
        TabulatedHeat(
            conductivity_table=rows(table.conductivity_W_mK),
            density_table=rows(table.density_kg_m3),
            specific_heat_table=rows(table.specific_heat_J_kgK),
            emissivity=table.emissivity,
        )
    )
