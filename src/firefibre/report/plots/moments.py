"""The moment-curvature diagram, with the curvature method's construction on it."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from firefibre.mechanics.columns.capacity import BendingCheck
from firefibre.report.plots.style import BLUE, GREEN, VERMILION, new_figure


def draw_moment_curvature(check: BendingCheck) -> Figure:
    figure = new_figure(3.6)
    axes = figure.subplots()
    curve = check.curve
    shown = _interesting_part(check)
    curvatures = curve.curvatures[shown]
    moments, second_order = curve.moments[shown] / 1e3, curve.second_order_moments[shown] / 1e3

    axes.axhline(0, color="black", linewidth=0.6)
    axes.plot(curvatures, moments, color=BLUE, linewidth=1.7, label=r"Section, $M(\kappa)$")
    axes.plot(curvatures, second_order, color=VERMILION, label=r"$M_2 = N\,\kappa\,l_0^2\,/\,c$")
    if check.M0_Ed:
        demand = second_order + check.M0_Ed / 1e3
        axes.plot(curvatures, demand, ":", color="black", label=r"Demand, $M_\mathrm{0,Ed} + M_2$")
    if check.curvature is not None and check.M_Rd is not None and check.M2 is not None:
        _draw_construction(axes, check.curvature, check.M_Rd / 1e3, check.M2 / 1e3)
    axes.set(xlabel=r"Curvature $\kappa$ (1/m)", ylabel="Moment (kNm)")
    axes.margins(x=0)
    low, high = min(0, moments.min()), max(0, moments.max(), check.M0_Ed / 1e3)
    if high > low:
        axes.set_ylim(1.1 * low if low < -1e-3 * high else 0, high + 0.2 * (high - low))
    axes.grid()
    axes.legend(loc="upper left", bbox_to_anchor=(1.02, 1))
    return figure


def _interesting_part(check: BendingCheck) -> slice:
    """From zero curvature, or from zero moment on a bowed column, to well past M0,Rd."""
    curvatures, moments = check.curve.curvatures, check.curve.moments
    peak = check.curvature if check.curvature is not None else float(curvatures[np.argmax(moments)])
    start = min(0.0, 2 * peak)
    unloaded = curvatures[(curvatures < peak) & (moments <= 1e-6 * np.abs(moments).max())]
    if len(unloaded):
        start = min(start, unloaded[-1])
    end = max(start + 2.2 * (peak - start), curvatures[-1] / 10)
    first = min(int(np.searchsorted(curvatures, start)), max(len(curvatures) - 2, 0))
    return slice(first, int(np.searchsorted(curvatures, end)) + 1)


def _draw_construction(axes: Axes, curvature: float, resistance: float, second_order: float) -> None:
    spans = [
        (0.0, second_order, VERMILION, "$M_2$"),
        (second_order, resistance, GREEN, r"$M_\mathrm{0,Rd}$"),
    ]
    for start, end, colour, name in spans:
        label = f"{name} = {end - start:.1f} kNm"
        if abs(end - start) < 0.08 * abs(resistance):  # too short for arrowheads and a label beside it
            axes.plot([curvature] * 2, [start, end], color=colour, linewidth=2.5, label=label)
            continue
        arrow = {"arrowstyle": "<->", "color": colour, "shrinkA": 0, "shrinkB": 0, "linewidth": 1.2}
        axes.annotate("", (curvature, start), (curvature, end), arrowprops=arrow)
        axes.plot([], [], color=colour, marker="|", markersize=9, linestyle="", label=label)
        middle = (curvature, (start + end) / 2)
        axes.annotate(name, middle, (4, 2), textcoords="offset points", color=colour)
    axes.plot([curvature], [resistance], "o", color=BLUE, label=rf"$M_\mathrm{{Rd}}$ = {resistance:.1f} kNm")
