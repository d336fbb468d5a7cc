"""Heating the example, assembly included, against a textbook DOLFINx solver on the same mesh.

Each solver's error is its largest distance, at any node and output time, from its own answer with vanishing
steps. The textbook solver gets the longest step of a fixed list that is no more accurate than ours.
"""

from dataclasses import replace

import numpy as np

import firefibre
from benchmarks.textbook import textbook_heating
from benchmarks.timing import EXAMPLE, judge, median_seconds
from firefibre.arrays import FloatArray
from firefibre.thermal.heating import HeatSettings

STEPS = (60, 45, 36, 30, 24, 20, 18, 15, 12, 10, 9, 8, 7.5, 6, 5, 4, 3, 2)  # each divides 30 min


def main() -> bool:
    case = firefibre.read_case(EXAMPLE)
    mesh = firefibre.mesh_section(case.section)
    minutes = case.output_minutes

    def tuned(settings: HeatSettings) -> FloatArray:
        fresh = replace(mesh)  # with nothing cached
        return firefibre.solve_heating(
            fresh, case.materials, case.fire, minutes=minutes, settings=settings
        ).temperatures

    whole = HeatSettings(use_symmetry=False)
    our_limit = tuned(HeatSettings(step_tolerance=0.003))
    our_error = np.abs(tuned(whole) - our_limit).max()

    coarse, fine = textbook_heating(mesh, minutes, 12), textbook_heating(mesh, minutes, 6)
    their_limit = 2 * fine - coarse  # Richardson's extrapolation
    error_per_second = np.abs(fine - their_limit).max() / 6
    step = min((each for each in STEPS if each * error_per_second >= our_error), default=STEPS[0])
    their_error = np.abs(textbook_heating(mesh, minutes, step) - their_limit).max()

    theirs, ours = [], []
    for _ in range(3):
        theirs.append(median_seconds({"textbook": lambda: textbook_heating(mesh, minutes, step)}, 1)["textbook"])
        ours.append(median_seconds({"whole": lambda: tuned(whole), "quarter": lambda: tuned(HeatSettings())}, 7))
    textbook = float(np.median(theirs))
    on_whole, on_quarter = (float(np.median([each[name] for each in ours])) for name in ("whole", "quarter"))

    apart = np.abs(our_limit - their_limit).max()
    print(f"Heating, {len(mesh.nodes):,} nodes. With vanishing steps the two differ by at most {apart:.1f} K.")
    print(f"  textbook, {step:g} s steps: {textbook:.2f} s, error {their_error:.2f} K")
    print(f"  firefibre, whole mesh: {on_whole:.3f} s, error {our_error:.2f} K, {textbook / on_whole:.0f} times faster")
    print(f"  firefibre, by symmetry: {on_quarter:.3f} s, {textbook / on_quarter:.0f} times faster")
    return judge("at least 30 times faster on the whole mesh", textbook / on_whole >= 30)
