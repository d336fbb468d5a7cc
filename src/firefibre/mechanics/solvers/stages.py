"""A whole path, in beams or in shells: the loading, and then any heating."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from firefibre.arrays import FloatArray
from firefibre.mechanics.solvers.arc_length import follow_load
from firefibre.mechanics.solvers.equations import Accepted, Controls, Ending, Equations
from firefibre.mechanics.solvers.time_steps import follow_time, time_marks
from firefibre.mechanics.structure.model import Heating, Limits, StepReport
from firefibre.mechanics.structure.results import Path, State, Stop


@dataclass(frozen=True, eq=False)
class Course:
    """What a model sets up for one path. `first_rise` is as in `follow_load`, and `tolerance` is the model's usual one.

    `observe` gives, for the latest equilibrium at its factor and time, the stations' translations and what works out
    its whole state. `place_of_limit` says in words where it comes nearest to a deflection or strain limit.
    """

    equations: Equations
    first_rise: float
    observe: Callable[[float, float], tuple[FloatArray, Callable[[], State]]]
    place_of_limit: Callable[[Stop], str]
    tolerance: float = Controls.tolerance


def follow_path(course: Course, limits: Limits, heating: Heating | None, report: StepReport | None) -> Path:
    """With a `heating`, the load rises to a factor of 1 and not to `limits.factor`."""
    steps: list[tuple[float, float, FloatArray]] = []
    states: dict[str, Callable[[], State]] = {}
    highest = 0.0

    def accepted(factor: float, time: float) -> None:
        nonlocal highest
        translations, states["last"] = course.observe(factor, time)
        if time or factor >= highest:
            highest, states["peak"] = factor, states["last"]
        steps.append((factor, time, translations))
        if report:
            report(len(steps) - 1, factor, time)

    ending = _load_and_heat(course, limits, heating, accepted)
    if not steps:
        course.equations.revert()
        course.equations.balance(0.0, 0.0)
        accepted(0.0, 0.0)
    factors, times, moved = map(np.array, zip(*steps, strict=True))
    peak = states["peak"]()
    last = peak if states["last"] is states["peak"] else states["last"]()
    first_events = {event.kind: event for event in reversed(ending.events)}
    warnings = tuple(event.warning(heating) for event in ending.events if event is first_events[event.kind])
    detail = course.place_of_limit(ending.stop) if ending.stop in (Stop.DEFLECTION, Stop.STRAIN) else ending.detail
    return Path(factors, times, moved, ending.stop, peak, last, ending.iterations, detail, warnings)


def _load_and_heat(course: Course, limits: Limits, heating: Heating | None, accepted: Accepted) -> Ending:
    equations, controls = course.equations, Controls.of(limits, course.tolerance)
    ending = follow_load(equations, course.first_rise, 1.0 if heating else limits.factor, controls, accepted)
    if not heating or ending.stop is not Stop.SURVIVED:
        return ending
    heated = follow_time(equations, 1.0, _marks(heating), ending.travelled, controls, accepted)
    return replace(heated, iterations=ending.iterations + heated.iterations, events=ending.events + heated.events)


def _marks(heating: Heating) -> FloatArray:
    """A step over the hottest moment of a fire that cools could miss a failure, so one ends there."""
    change, hottest = np.zeros(len(heating.times) - 1), []
    for temperatures in {id(each): each for each in heating.temperatures.values()}.values():
        change = np.maximum(change, np.abs(np.diff(temperatures, axis=1)).max(axis=(0, 2)))
        hottest += [np.argmax(temperatures.mean(axis=(0, 2))), np.argmax(temperatures.max(axis=(0, 2)))]
    return np.union1d(time_marks(heating.times, change), heating.times[np.array(hottest, dtype=int)])
