"""A cross-section's geometry, before meshing."""

from dataclasses import dataclass
from functools import cached_property

import shapely

Point = tuple[float, float]

# Coordinates are snapped to this grid, so that mirrored and touching outlines meet exactly.
GRID = 1e-9


@dataclass(frozen=True)
class Region:
    material: str
    polygon: shapely.Polygon


@dataclass(frozen=True)
class Section:
    """`inserts` (a profile, bars) displace the `host` material. `mesh_size` is that of the largest elements."""

    host: Region
    inserts: tuple[Region, ...]
    mesh_size: float

    @property
    def outline(self) -> shapely.Polygon:
        return self.host.polygon

    @cached_property
    def areas_by_material(self) -> dict[str, shapely.Geometry]:
        """What each material occupies, with no overlaps."""
        areas = {self.host.material: shapely.set_precision(self.host.polygon, GRID)}
        for name in dict.fromkeys(insert.material for insert in self.inserts):
            polygons = [insert.polygon for insert in self.inserts if insert.material == name]
            added = shapely.union_all(polygons, grid_size=GRID)
            areas = {other: area.difference(added, grid_size=GRID) for other, area in areas.items()}
            areas[name] = shapely.union(areas.get(name, added), added, grid_size=GRID)
        return areas
