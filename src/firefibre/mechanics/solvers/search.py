"""Which buckling modes are listed, and how each is scaled, in beams and in shells."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from firefibre.arrays import FloatArray
from firefibre.mechanics.structure.results import GLOBAL_KINDS, Buckling, Mode, ModeKind

_MIXED, _TRACE = 0.5, 0.1


def modes_up_to(
    modes: Iterable[Mode], count: int, wanted: ModeKind | None, most: int, highest: float = math.inf
) -> Buckling:
    """The lowest `count`, and on to the first `wanted` one, unless `most` modes or the factor `highest` come first.

    A global buckle can be spread so thinly over local modes that none of them has its name. Once their shares of it
    add up to a half, the mode with the largest is given that name, if that is more than a trace.
    """
    found: list[Mode] = []
    spread: dict[int, float] = {}  # the wanted kind's share of each local mode
    first = None
    for mode in modes:
        found.append(mode)
        if wanted and first is None:
            if mode.kind not in GLOBAL_KINDS:
                spread[len(found) - 1] = mode.shares[wanted]
            if mode.kind == wanted:
                first = len(found) - 1
            elif sum(spread.values()) >= _MIXED and max(spread.values()) >= _TRACE:
                first = max(spread, key=spread.__getitem__)
                found[first] = replace(found[first], kind=wanted)
        is_over = not wanted or first is not None or len(found) >= most or mode.factor > highest
        if is_over and len(found) >= count:
            break
    if not wanted or not found:
        return Buckling(tuple(found))
    words = wanted.replace("_", " ")
    if first is None:
        warning = f"None of the {len(found)} modes up to a factor of {found[-1].factor:.4g} is {words}."
        kinds = [mode.kind for mode in found]
        return Buckling(tuple(found[: max(count, 1 + max(map(kinds.index, set(kinds))))]), (warning,))
    share = found[first].shares[wanted]
    warning = (
        f"Mode {first + 1} is called {words}, but only {share:.0%} of it is: that buckle is mixed with local ones, "
        "so its factor is uncertain. Compare it with the beam model's."
    )
    return Buckling(tuple(found[: max(count, first + 1)]), (warning,) if share < _MIXED else ())


def signed_crest(vectors: FloatArray) -> float:
    """The size of the largest of these vectors [point, component], with the sign of its largest component."""
    sizes = np.linalg.norm(vectors, axis=1)
    crest = vectors[np.argmax(sizes >= (1 - 1e-4) * sizes.max())]  # the first of equals, whatever the rounding
    return float(np.copysign(sizes.max(), crest[np.argmax(np.abs(crest))]))
