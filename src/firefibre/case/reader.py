"""The reading stage: from a case file to a checked `Case`."""

import math
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from firefibre.case.build_fire import build_fire, output_minutes
from firefibre.case.build_materials import build_materials, material_warnings
from firefibre.case.build_section import MM, build_probes, build_regions, choose_mesh_size_mm
from firefibre.case.case import Case
from firefibre.case.overrides import with_overrides
from firefibre.case.problems import Problems
from firefibre.case.schema import CaseFile, ColumnTable
from firefibre.case.text import read_tables
from firefibre.mechanics.columns.load import ColumnLoad
from firefibre.meshes.section import Section
from firefibre.thermal.heating import HeatSettings
from firefibre.thermal.resolution import mesh_size_for_heating

KN = 1e3


def read_case(source: str | os.PathLike[str] | Mapping[str, Any], overrides: Mapping[str, Any] | None = None) -> Case:
    """Reads a TOML file, or a mapping of the same tables. Raises `InputError` if anything is wrong.

    `overrides` maps dotted keys to new values, as `--set` does; None removes a key.
    """
    overrides = overrides or {}
    if isinstance(source, Mapping):
        name, tables, warnings = "case", dict(source), list[str]()
    else:
        name = os.fsencode(source).decode(errors="replace")
        tables, warnings = read_tables(Path(source))
    tables = with_overrides(tables, overrides, name)

    problems = Problems(name)
    try:
        file = CaseFile.model_validate(tables)
    except ValidationError as error:
        problems.add_schema_errors(error, tables)
    problems.raise_any()
    if "fire.duration_min" in overrides and "output.times_min" not in overrides:
        file = _without_late_outputs(file, warnings)
    return _build(file, name, frozenset(key for key, _ in dotted_items(tables)), warnings, problems)


def dotted_items(tables: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in tables.items():
        if isinstance(value, Mapping):
            yield from dotted_items(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _without_late_outputs(file: CaseFile, warnings: list[str]) -> CaseFile:
    """Shortening the fire by an override takes the file's later output times with it."""
    times = file.output.times_min or []
    if not file.fire or max(times, default=0) <= file.fire.duration_min:
        return file
    end = file.fire.duration_min
    warnings.append(f"The output times after {end:g} min were dropped, because the fire now ends there.")
    output = file.output.model_copy(update={"times_min": [*(time for time in times if time < end), end]})
    return file.model_copy(update={"output": output})


def _build(file: CaseFile, source: str, given: frozenset[str], warnings: list[str], problems: Problems) -> Case:
    tables = file.model_dump(exclude_none=True, warnings=False)
    host, inserts = build_regions(file.section, problems)
    used = [region.material for region in (host, *inserts)]
    materials = build_materials(file.materials, used, file.column is not None, problems)
    probes = build_probes(file.output.probes_mm, host.polygon, problems)
    load = _column_load(file.column, problems) if file.column else None
    fire, minutes = None, list[float]()
    if file.fire:
        fire, fire_defaults = build_fire(file.fire, problems)
        minutes = output_minutes(file.output.times_min, file.fire.duration_min, problems)
        tables["fire"] |= {key: value for key, value in fire_defaults.items() if value is not None}
        tables["output"]["times_min"] = minutes
    problems.raise_any()

    laws = [material.thermal for material in materials.values()]
    times = [60 * each for each in minutes]
    for_heating = mesh_size_for_heating(laws, fire, [fire.duration, *times]) if fire else math.inf
    mesh_size_mm = choose_mesh_size_mm(file.section.mesh_size_mm, host.polygon, for_heating, problems, warnings)
    problems.raise_any()

    title = file.title or Path(source).stem
    tables["title"] = title
    tables["section"]["mesh_size_mm"] = mesh_size_mm
    tables["materials"] = {name: tables["materials"][name] for name in materials}
    warnings += material_warnings(materials.values(), fire is not None)
    warnings += fire.curve.warnings() if fire else []
    return Case(
        title=title,
        source=source,
        section=Section(host, inserts, mesh_size_mm * MM),
        materials=materials,
        fire=fire,
        load=load,
        output_minutes=tuple(minutes),
        probes=probes,
        heat_settings=HeatSettings(file.solver.step_tolerance_K, use_symmetry=file.solver.use_symmetry),
        tables=tables,
        given_keys=given,
        warnings=tuple(warnings),
    )


def _column_load(table: ColumnTable, problems: Problems) -> ColumnLoad:
    if table.find_fire_resistance:
        problems.add("column.find_fire_resistance", "is not available in this version")
    about_z = table.effective_length_z_mm
    return ColumnLoad(
        axial_force=table.axial_force_kN * KN,
        moment_y=table.moment_y_kNm * KN,
        moment_z=table.moment_z_kNm * KN,
        effective_length=table.effective_length_mm * MM,
        effective_length_z=None if about_z is None else about_z * MM,
        imperfection=table.imperfection_mm * MM,
        curvature_factor=table.curvature_factor,
        thermal_strain=table.thermal_strain,
    )
