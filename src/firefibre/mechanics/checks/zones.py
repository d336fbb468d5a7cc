"""Where a portal's members can buckle sideways: the lengths between the restraints of each compressed flange."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np

from firefibre.mechanics.checks.stretch import INSIDE, Diagram, Purlins

# A is the haunch, and B runs on from it while the rafter hogs. In C the top flange is compressed. Any other length
# whose bottom flange is compressed, as under uplift, is "bottom". A column has an "inner" and an "outer" flange.
ZoneName = Literal["A", "B", "C", "bottom", "inner", "outer"]
NEAR = 0.1  # m: restraints that are closer together than this, or to the haunch's tip, act as one
NEGLIGIBLE = 1e-3  # of the member's largest moment


@dataclass(frozen=True)
class Zone:
    name: ZoneName
    start: float
    end: float

    @property
    def sign(self) -> int:
        """+1 if the top or outer flange is the one checked."""
        return 1 if self.name in ("C", "outer") else -1


@dataclass(frozen=True)
class RafterLayout:
    """Along the roof from the eaves. `tip` is that of the haunch, or the column's `face` if there is none.

    The purlins and braces are those of one slope, which the other mirrors.
    """

    face: float
    tip: float
    apex: float
    purlins: Purlins
    braces: tuple[float, ...]
    is_rolled: bool

    @property
    def roof_purlins(self) -> Purlins:
        return Purlins(tuple(self.over_the_roof(self.purlins.at)), self.purlins.offset)

    def over_the_roof(self, places: Sequence[float]) -> list[float]:
        return sorted({*places, *(2 * self.apex - at for at in places)})


@dataclass(frozen=True)
class ColumnLayout:
    """Up from the base, to the underside of the rafter or haunch at `top`."""

    top: float
    rails: Purlins
    braces: tuple[float, ...]


def with_tip_at_its_brace(roof: Diagram, layout: RafterLayout) -> tuple[Diagram, RafterLayout]:
    """A haunch is checked as if it ended at a fly brace that is near its tip, so that no zone has a sliver of it."""
    brace = next((at for at in layout.braces if abs(at - layout.tip) < NEAR), None)
    if brace is None or layout.tip == layout.face:
        return roof, layout
    checked, real = (layout.over_the_roof((0.0, layout.face, tip, layout.apex)) for tip in (brace, layout.tip))
    moved = replace(roof, section=lambda at: roof.section(float(np.interp(at, checked, real))))
    return moved, replace(layout, tip=brace)


def rafter_zones(roof: Diagram, layout: RafterLayout) -> list[Zone]:
    """Those that begin on the first slope. `roof` runs from its eaves to the other's."""
    face, far = layout.face, 2 * layout.apex - layout.face
    braces = layout.over_the_roof(layout.braces)
    # The end of zone B counts as a restraint, since past it the purlins hold the compressed flange.
    near_end, far_end = (_end_of_hogging(each, layout) for each in (roof, roof.reversed()))
    hogs_to, hogs_from = near_end or face, 2 * layout.apex - (far_end or face)
    zones = []
    for start, end in _compressed(roof, _restraints(face, far, [*braces, hogs_to, hogs_from]), -1):
        if start < layout.tip - NEAR and roof.forces(np.array([start + INSIDE]))[2][0] < 0:
            zones.append(Zone("A", start, end))
        elif start < hogs_to - NEAR:
            zones.append(Zone("B", start, end))
        elif any(_compressed(roof, [max(start, hogs_to), min(end, hogs_from)], -1)):
            zones.append(Zone("bottom", start, end))
    top = _restraints(face, far, [*braces, *layout.roof_purlins.at])
    zones += [Zone("C", start, end) for start, end in _compressed(roof, top, 1)]
    return [zone for zone in zones if zone.start < layout.apex - INSIDE]


def column_zones(column: Diagram, layout: ColumnLayout) -> list[Zone]:
    """Every length between fly braces is checked, bent or not, since it carries the axial force."""
    inner = _restraints(0.0, layout.top, layout.braces)
    outer = _restraints(0.0, layout.top, [*layout.braces, *layout.rails.at])
    zones = [Zone("inner", start, end) for start, end in pairwise(inner)]
    return zones + [Zone("outer", start, end) for start, end in _compressed(column, outer, 1)]


def _end_of_hogging(roof: Diagram, layout: RafterLayout) -> float | None:
    """The end of zone B: the point of zero moment, or for a welded rafter the next purlin beyond it."""
    at = np.append(layout.face + INSIDE, roof.at[roof.at > layout.face + INSIDE])
    moment = roof.forces(at)[2]
    if moment[0] >= 0 or moment.max() <= 0:
        return None
    past = int(np.argmax(moment > 0))
    zero = max(float(np.interp(0.0, moment[past - 1 : past + 1], at[past - 1 : past + 1])), layout.tip)
    beyond = next((purlin for purlin in layout.roof_purlins.at if purlin >= zero), None)
    # With no purlin beyond it, nothing holds the top flange either.
    return zero if layout.is_rolled and beyond else beyond


def _restraints(start: float, end: float, inner: Sequence[float]) -> list[float]:
    places = [start]
    for at in sorted(inner):
        if places[-1] + NEAR < at < end - NEAR:
            places.append(at)
    return [*places, end]


def _compressed(diagram: Diagram, restraints: list[float], sign: int) -> Iterator[tuple[float, float]]:
    least = NEGLIGIBLE * np.abs(diagram.moment).max()
    for start, end in pairwise(restraints):
        inside = np.clip(diagram.at, start + INSIDE, end - INSIDE)
        if start < end and (sign * diagram.forces(inside)[2]).max() > least:
            yield start, end
