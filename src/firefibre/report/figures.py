"""Which figures a result gets, and their captions."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from matplotlib.figure import Figure

from firefibre.case.column import ColumnResult
from firefibre.case.run import CaseResult
from firefibre.report.fields import field_minutes
from firefibre.report.plots.histories import draw_capacity_history, draw_probe_histories
from firefibre.report.plots.moments import draw_moment_curvature
from firefibre.report.plots.section import MOST_DRAWN_CELLS, draw_isotherms, draw_section
from firefibre.report.verdict import axis_in_words
from firefibre.thermal.history import TemperatureHistory

MOST_ISOTHERM_PANELS = 6


@dataclass(frozen=True)
class Captioned:
    name: str
    figure: Figure
    caption: str


def draw_figures(result: CaseResult) -> Iterator[Captioned]:
    case, mesh, history = result.case, result.mesh, result.history
    caption = f"The section and its mesh of {len(mesh.cells):,} linear triangles and {len(mesh.nodes):,} nodes."
    too_fine = " The mesh is too fine to draw." if len(mesh.cells) > MOST_DRAWN_CELLS else ""
    yield Captioned("section", draw_section(case, mesh), caption + too_fine)
    if history and case.fire:
        key_time = _key_minutes(result, history)
        isotherms = draw_isotherms(case, mesh, history, [key_time])
        yield Captioned("isotherms", isotherms, f"Isotherms at {key_time:.4g} min.")
        if len(minutes := _panel_minutes(result)) > 1:
            series = draw_isotherms(case, mesh, history, minutes)
            yield Captioned("isotherm_series", series, "Isotherms as the fire goes on.")
        histories = draw_probe_histories(case, case.fire, history)
        yield Captioned("probes", histories, f"Temperature of the gas{' and at the probes' if case.probes else ''}.")
    if result.column:
        yield from _column_figures(result.column)


def _key_minutes(result: CaseResult, history: TemperatureHistory) -> float:
    """The time of the column's check, or else the output time with the hottest point."""
    if result.column and result.column.minutes is not None:
        return result.column.minutes
    return max(field_minutes(result), key=lambda each: history.temperatures[history.index_at(each)].max())


def _panel_minutes(result: CaseResult) -> list[float]:
    minutes = field_minutes(result)
    return sorted({minutes[round(index)] for index in np.linspace(0, len(minutes) - 1, MOST_ISOTHERM_PANELS)})


def _column_figures(column: ColumnResult) -> Iterator[Captioned]:
    checks = [
        ("moment_curvature", column.capacity.loaded, column.minutes, "Bending"),
        (
            "moment_curvature_other_axis",
            column.capacity.other_axis,
            column.other_axis_minutes,
            "The other axis: bending",
        ),
    ]
    for name, check, minutes, subject in checks:
        if len(check.curve.curvatures) > 1:
            when = "at 20 °C" if minutes is None else f"at {minutes:.4g} min"
            reading = (
                "The second-order moment outgrows the section's, so there is no first-order capacity."
                if check.M_Rd is None
                else "The first-order capacity is the largest gap between the two moments."
            )
            yield Captioned(name, draw_moment_curvature(check), f"{subject} {axis_in_words(check)} {when}. {reading}")
    if column.by_minute:
        yield Captioned("capacity", draw_capacity_history(column), "First-order capacity through heating and cooling.")
