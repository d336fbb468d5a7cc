"""Plots against time."""

from itertools import product

import numpy as np
from matplotlib.figure import Figure

from firefibre.case.case import Case
from firefibre.case.column import ColumnResult
from firefibre.report.plots.section import MOST_LABELLED_PROBES
from firefibre.report.plots.style import BLUE, COLOURS, VERMILION, new_figure
from firefibre.report.verdict import axis_in_words
from firefibre.thermal.fire import Fire
from firefibre.thermal.history import TemperatureHistory


def draw_probe_histories(case: Case, fire: Fire, history: TemperatureHistory) -> Figure:
    figure = new_figure(3.4)
    axes = figure.subplots()
    times = np.union1d(np.linspace(0, fire.duration, 600), history.step_times)
    gas = [fire.gas_temperature(time) for time in times]
    axes.plot(times / 60, gas, "--", color="black", label=f"Gas, {fire.curve.label}")
    styles = list(product(("-", "-."), COLOURS))
    for index, (y, z) in enumerate(case.probes):
        line = axes.plot(history.step_times / 60, history.probe_temperatures[:, index], color="0.7", zorder=1.8)[0]
        if index < MOST_LABELLED_PROBES:
            label = f"{index + 1}: [{y * 1e3:g}, {z * 1e3:g}] mm"
            line.set(linestyle=styles[index][0], color=styles[index][1], label=label, zorder=2)
    axes.set(xlabel="Time (min)", ylabel="Temperature (°C)", xlim=(0, fire.duration / 60))
    axes.set_ylim(bottom=min(0, fire.ambient))
    axes.grid()
    axes.legend(loc="upper left", bbox_to_anchor=(1.02, 1))
    return figure


def draw_capacity_history(column: ColumnResult) -> Figure:
    figure = new_figure(3.0)
    axes = figure.subplots()
    minutes, capacities = list(column.by_minute), column.by_minute.values()
    loaded, other = column.capacity.loaded, column.capacity.other_axis
    series = [
        ([each.loaded for each in capacities], loaded, column.minutes, BLUE),
        ([each.other_axis for each in capacities], other, column.other_axis_minutes, VERMILION),
    ]
    for checks, worst, time, colour in series:
        name = axis_in_words(worst)
        values = [check.M0_Rd / 1e3 for check in checks]
        axes.plot(minutes, values, ".-", color=colour, markersize=3, label=rf"$M_\mathrm{{0,Rd}}$ {name}")
        axes.plot([time or 0], [worst.M0_Rd / 1e3], "o", color=colour, label=f"worst, at {time:.4g} min")
        if worst.M0_Ed:
            axes.axhline(worst.M0_Ed / 1e3, color=colour, linestyle=":", label=rf"$M_\mathrm{{0,Ed}}$ {name}")
    axes.set(xlabel="Time (min)", ylabel="First-order moment (kNm)", xlim=(0, minutes[-1]))
    axes.set_ylim(bottom=min(0, axes.get_ylim()[0]))
    axes.grid()
    axes.legend(loc="upper left", bbox_to_anchor=(1.02, 1))
    return figure
