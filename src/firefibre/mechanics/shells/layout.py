"""The plates of a whole structure: its members' strips, merged where they run on, its knees and its stiffeners."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from firefibre.arrays import FloatArray, IntArray
from firefibre.errors import InputError
from firefibre.mechanics.shells.knees import Cut, KneeShape, knee_shape, knee_sheets
from firefibre.mechanics.shells.scope import check_for_shells
from firefibre.mechanics.shells.sheets import Nodes, Sheet, Tie
from firefibre.mechanics.shells.strips import Strip, divisions, end_sections, flanges_of, intervals, is_run_out
from firefibre.mechanics.structure.members import SAME_PLACE
from firefibre.mechanics.structure.runs import IN_LINE
from firefibre.mechanics.structure.structure import OnMember, Place, Structure

_WIDTH_STEP = 0.15  # flanges that differ in width by more are not merged


@dataclass(frozen=True)
class Joint:
    """The ends (strip, 0 or 1) that meet at a node, or between two segments, and whether they share their nodes."""

    place: Place
    ends: tuple[tuple[int, int], ...]
    is_in_line: bool
    is_merged: bool


@dataclass(frozen=True, eq=False)
class Layout:
    """`panels` holds the grid of the knee at a node, whose two members have no end in that node's joint."""

    nodes: Nodes
    strips: tuple[Strip, ...]
    sheets: tuple[Sheet, ...]
    ties: tuple[Tie, ...]
    joints: tuple[Joint, ...]
    panels: dict[int, IntArray]

    def strips_of(self, member: int) -> list[int]:
        return [index for index, strip in enumerate(self.strips) if strip.member == member]


def lay_out(structure: Structure) -> Layout:
    check_for_shells(structure)
    nodes, shapes = Nodes(), [knee_shape(structure, knee) for knee in structure.knees]
    cuts = {(cut.member, cut.end): cut for shape in shapes for cut in (shape.column, shape.rafter)}
    strips = [strip for index in range(len(structure.members)) for strip in _strips(structure, index, cuts, nodes)]
    own = [[index for index, each in enumerate(strips) if each.member == m] for m in range(len(structure.members))]
    joints = _joints(structure, strips, own, cuts, nodes)
    sheets, ties, panels = _knees(shapes, strips, own, nodes)
    for member, indices in zip(structure.members, own, strict=True):
        for stiffener in member.stiffeners:
            sheets += _stiffener([strips[index] for index in indices], stiffener.at, stiffener.thickness, nodes)
    number = nodes.renumber()
    strips = [replace(strip, nodes=number[strip.nodes]) for strip in strips]
    for strip in strips:  # merging may have moved the end rows
        nodes.points[strip.nodes[1::2]] = (nodes.points[strip.nodes[:-1:2]] + nodes.points[strip.nodes[2::2]]) / 2
    # Two members that each ask for the stiffener at the node between them get one.
    by_corners = {
        frozenset(number[sheet.grid[[0, 0, -1, -1], [0, -1, 0, -1]]]): replace(sheet, grid=number[sheet.grid])
        for sheet in sorted(sheets, key=lambda sheet: sheet.thickness)
    }
    ties = [Tie(int(number[tie.node]), number[tie.others], tie.weights) for tie in ties]
    panels = {node: number[grid] for node, grid in panels.items()}
    return Layout(nodes, tuple(strips), tuple(by_corners.values()), tuple(ties), tuple(joints), panels)


def _strips(structure: Structure, member: int, cuts: dict[tuple[int, int], Cut], nodes: Nodes) -> list[Strip]:
    this, across = structure.members[member], divisions(structure)
    near, far = cuts.get((member, 0)), cuts.get((member, 1))
    strips = []
    for index in range(near.segment if near else 0, far.segment + 1 if far else len(this.segments)):
        segment = this.segments[index]
        sections = end_sections(segment)
        first, last = (
            cut.flange_at if cut and cut.segment == index else np.full(len(flanges_of(sections[0])), at)
            for cut, at in ((near, segment.start), (far, segment.end))
        )
        if np.any(last <= first):
            break
        parts = intervals(structure, member, segment, first, last)
        flange_at = np.vstack([first, *(np.linspace(start, end, 2 * rows + 1)[1:] for start, end, rows in parts)])
        breaks = 2 * np.cumsum([0, *(rows for *_, rows in parts)])
        frame = structure.ends(member)[0], structure.axes(member)
        strip = Strip(member, index, segment, across, *frame, flange_at, breaks, breaks[:0])
        strip = replace(strip, nodes=nodes.add(strip.positions(), member, strip.at[:, None]))
        flanges, web = strip.nodes[:, strip.flange_places], strip.nodes[:, strip.web_places]
        nodes.merge(flanges[..., 2 * across.outstand], web[:, strip.junctions])
        for row in (0, -1):
            if _has_run_out(strip, row):
                nodes.merge(flanges[row, 2], flanges[row, 1])
                nodes.merge(web[row, strip.junctions[1] :], web[row, strip.junctions[1]])
        strips.append(strip)
    if not strips:
        raise InputError(f"member {this.name} is too short for its knees in the shell model")
    return strips


def _has_run_out(strip: Strip, row: int) -> bool:
    end = (strip.segment.start, strip.segment.end)[row]
    return is_run_out(end_sections(strip.segment)[row]) and abs(strip.at[row] - end) < SAME_PLACE


def _joints(
    structure: Structure, strips: list[Strip], own: list[list[int]], cuts: dict[tuple[int, int], Cut], nodes: Nodes
) -> list[Joint]:
    meetings: list[tuple[Place, tuple[tuple[int, int], ...], bool]] = [
        (OnMember(strips[before].member, strips[before].segment.end, "axis"), ((before, 1), (after, 0)), True)
        for indices in own
        for before, after in pairwise(indices)
    ]
    for node in range(len(structure.nodes)):
        touching = [(m, end) for m, each in enumerate(structure.members) for end in (0, 1) if each.nodes[end] == node]
        ends = tuple((own[m][-end], end) for m, end in touching if (m, end) not in cuts)
        is_hinged = any(release.end == end for m, end in touching for release in structure.members[m].releases)
        away = [strips[index].axes[0] * (1 - 2 * end) for index, end in ends]
        if ends:
            is_in_line = len(touching) == len(ends) == 2 and not is_hinged and away[0] @ away[1] < -IN_LINE
            meetings.append((node, ends, bool(is_in_line)))
    return [
        Joint(place, ends, is_in_line, is_in_line and _merge_ends(strips, ends, nodes))
        for place, ends, is_in_line in meetings
    ]


def _merge_ends(strips: list[Strip], ends: tuple[tuple[int, int], ...], nodes: Nodes) -> bool:
    """If the plates of the two ends line up, to within their thickness."""
    faces, axes = [], strips[ends[0][0]].axes
    for index, end in ends:
        strip, row = strips[index], strips[index].nodes[-end]
        count = strip.flange_count - _has_run_out(strip, -end)
        y, z = (1 if strip.axes[axis] @ axes[axis] > 0 else -1 for axis in (1, 2))
        web = row[strip.web_places[: strip.junctions[count - 1] + 1]]
        faces.append((row[strip.flange_places[:count]][::z, ::y], web[::z], strip.thicknesses(strip.at[-end]).max()))
    (flanges, web, thickness), (other_flanges, other_web, _) = faces
    if web.shape != other_web.shape or flanges.shape != other_flanges.shape:
        return False
    spans: list[FloatArray] = [
        nodes.points[each[:, -1]] - nodes.points[each[:, 0]] for each in (flanges, other_flanges)
    ]
    step = np.linalg.norm(spans[1] - spans[0], axis=1) / np.linalg.norm(spans[0], axis=1)
    if (
        np.linalg.norm(nodes.points[web] - nodes.points[other_web], axis=1).max() > thickness
        or step.max() > _WIDTH_STEP
    ):
        return False
    nodes.merge(other_flanges, flanges)
    nodes.merge(other_web, web)
    return True


def _knees(
    shapes: list[KneeShape], strips: list[Strip], own: list[list[int]], nodes: Nodes
) -> tuple[list[Sheet], list[Tie], dict[int, IntArray]]:
    sheets, ties, panels = [], [], {}
    for shape in shapes:
        column, rafter = (strips[own[cut.member][-cut.end]] for cut in (shape.column, shape.rafter))
        more_sheets, more_ties = knee_sheets(shape, column, rafter, nodes)
        sheets += more_sheets
        ties += more_ties
        panels[shape.knee.node] = more_sheets[0].grid
    return sheets, ties, panels


def _stiffener(strips: list[Strip], at: float, thickness: float, nodes: Nodes) -> list[Sheet]:
    """There is none inside a knee, which has its own."""
    strip = next((each for each in strips if at <= each.at[-1] + SAME_PLACE), strips[-1])
    index = strip.nearest_row(at)
    if not strips[0].at[0] - thickness < at < strips[-1].at[-1] + thickness or np.ptp(strip.flange_at[index]):
        return []
    flanges, web = strip.nodes[index, strip.flange_places], strip.nodes[index, strip.web_places]
    return [
        nodes.spanning(flanges[panel], flanges[panel + 1], web[top : bottom + 1], thickness)
        for panel, (top, bottom) in enumerate(pairwise(strip.junctions))
        if np.linalg.norm(nodes.points[web[top]] - nodes.points[web[bottom]]) > SAME_PLACE
    ]
