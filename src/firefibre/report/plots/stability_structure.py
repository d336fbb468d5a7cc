"""A structure with its supports, braces and loads."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from firefibre.arrays import FloatArray
from firefibre.mechanics.structure.placing import location
from firefibre.mechanics.structure.structure import OnMember, Place, Restraint, Structure
from firefibre.report.plots.stability_shapes import draw_skin, panels, view_of
from firefibre.report.plots.style import BLUE, GREEN, VERMILION, literal
from firefibre.report.stability.skin import Skin

MOST_LABELS = 24
_CLEAR = 0.008  # of the structure's size: arrows stop short of the marks of braces
_MARKS = {
    "fixed": ("s", "black"),
    "support": ("^", "black"),
    "spring": ("D", BLUE),
    "lateral brace": ("x", GREEN),
    "brace against twist": ("X", GREEN),
    "hinge": ("o", "white"),
}


def draw_structure(structure: Structure, skin: Skin) -> Figure:
    view = view_of(structure, elevation=True)
    figure, (axes,) = panels(1, skin.points @ view.T)
    size = float(np.ptp(skin.points, axis=0).max())
    draw_skin(axes, skin, skin.points, view)
    marks: dict[str, list[FloatArray]] = {}
    for restraint in structure.restraints:
        if restraint.held != ("rx",):
            marks.setdefault(_kind(restraint), []).append(_point(structure, restraint.place))
    for index, member in enumerate(structure.members):
        inside = min(0.02 * size, member.length / 4)
        for end in {release.end for release in member.releases}:
            marks.setdefault("hinge", []).append(structure.position(index, member.length - inside if end else inside))
    for kind, points in marks.items():
        marker, colour = _MARKS[kind]
        edge = "black" if colour == "white" else colour
        axes.plot(
            *view[:2] @ np.transpose(points), marker, color=colour, markeredgecolor=edge, markersize=5, label=kind
        )
    _draw_loads(axes, structure, view[:2], size)
    if 1 < len(structure.members) <= MOST_LABELS:
        for node in structure.nodes:
            axes.annotate(
                literal(node.name),
                tuple(view[:2] @ node.position),
                (7, -11),
                textcoords="offset points",
                style="italic",
            )
    axes.margins(0.08)
    if marks:
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=len(marks), fontsize="small")
    return figure


def _kind(restraint: Restraint) -> str:
    held = set(restraint.held)
    if held & {"x", "z"}:
        return "fixed" if "ry" in held else "support"
    return "spring" if restraint.springs else "brace against twist" if "rx" in held else "lateral brace"


def _point(structure: Structure, place: Place) -> FloatArray:
    if not isinstance(place, OnMember):
        return np.array(structure.nodes[place].position)
    across = location(structure.members[place.member], place.at, place.level, place.aside)
    return structure.position(place.member, place.at) + across @ structure.axes(place.member)[1:]


def _draw_loads(axes: Axes, structure: Structure, page: FloatArray, size: float) -> None:
    """Arrows show directions, and their labels sizes. Each component has its own."""
    is_labelled = len(structure.point_loads) + len(structure.line_loads) <= MOST_LABELS
    tips: list[FloatArray] = []
    shafts: list[FloatArray] = []

    def label(text: str, at: FloatArray, away: FloatArray) -> None:
        if is_labelled:
            sides: dict[str, Any] = {
                "ha": ("right", "center", "left")[round(away[0]) + 1],
                "va": ("top", "center", "bottom")[round(away[1]) + 1],
            }
            axes.annotate(
                text, tuple(at), tuple(3 * away), textcoords="offset points", color=VERMILION, fontsize="small", **sides
            )

    def arrows(points: FloatArray, force: tuple[float, ...], length: float, unit: str) -> None:
        for axis in np.flatnonzero(force):
            towards = np.sign(force[axis]) * page[:, axis]
            if np.any(np.abs(towards) > 1e-9):
                heads = points - _CLEAR * size * towards
                tips.extend(heads)
                shafts.extend([length * towards] * len(points))
                label(f"{abs(force[axis]) / 1e3:.4g} {unit}", heads[len(points) // 3] - length * towards, -towards)
            else:
                label(f"{force[axis] / 1e3:.4g} {unit} along Y", points[len(points) // 3], np.array([1.0, 1.0]))

    for load in structure.point_loads:
        point = page @ _point(structure, load.place)
        arrows(point[None], load.force, 0.09 * size, "kN")
        if any(load.moment):
            turning = r"$\circlearrowright$" if load.moment[1] >= 0 else r"$\circlearrowleft$"
            axes.plot(*point, marker=turning, markersize=18, markeredgewidth=0.1, color=VERMILION)
            parts = (
                f"{each / 1e3:.4g} kNm about {axis}" for axis, each in zip("XYZ", load.moment, strict=True) if each
            )
            label("\n" * 2 + "\n".join(parts), point, np.array([0.0, -1.0]))
    for line in structure.line_loads:
        places = np.linspace(line.start, line.end, max(3, round(24 * (line.end - line.start) / size)))
        points = np.array([page @ _point(structure, OnMember(line.member, at, line.level)) for at in places])
        arrows(points, line.force, 0.035 * size, "kN/m")
    if tips:
        axes.update_datalim(np.subtract(tips, shafts))
        style: dict[str, Any] = {"angles": "xy", "scale_units": "xy", "units": "inches", "width": 0.012, "pivot": "tip"}
        axes.quiver(*np.transpose(tips), *np.transpose(shafts), scale=1, color=VERMILION, zorder=3, **style)
