"""A case that has been checked and is ready to run."""

from dataclasses import dataclass
from typing import Any

from firefibre.materials.material import Materials
from firefibre.mechanics.columns.load import ColumnLoad
from firefibre.meshes.section import Point, Section
from firefibre.thermal.fire import Fire
from firefibre.thermal.heating import HeatSettings


@dataclass(frozen=True)
class Case:
    """The input of every stage, in SI units. `fire` and `load` are None where their table is absent."""

    title: str
    source: str  # the file's name, for messages
    section: Section
    materials: Materials
    fire: Fire | None
    load: ColumnLoad | None
    output_minutes: tuple[float, ...]
    probes: tuple[Point, ...]
    heat_settings: HeatSettings
    tables: dict[str, Any]  # as in the file, with every default filled in
    given_keys: frozenset[str]  # the dotted keys that are not defaults
    warnings: tuple[str, ...]
