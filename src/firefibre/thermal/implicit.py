"""Solves one implicit time step, with a factorisation that is kept for as long as it serves."""

import math
from typing import Any

import numpy as np
import qdldl

from firefibre.arrays import FloatArray
from firefibre.thermal.balance import HeatBalance

MAX_ITERATIONS = 25
SLOW_CONVERGENCE = 0.5  # the ratio of successive corrections at which the factorisation is renewed
RATE_CHANGE = 2.6  # and the change of step that renews it


class ImplicitSolver:
    """Modified Newton iteration on rate * energy(T) - gain(T) = history, to `tolerance` K at every node."""

    def __init__(self, balance: HeatBalance, tolerance: float) -> None:
        self._balance = balance
        self._tolerance = tolerance
        self._factor: Any = None
        self._factored_rate = math.nan

    def solve(
        self, guess: FloatArray, peak: FloatArray, time: float, rate: float, history: FloatArray
    ) -> FloatArray | None:
        """The temperatures at `time`, or None if the iteration does not converge."""
        balance = self._balance
        gas = balance.gas_temperatures(time)
        temperature = guess.copy()
        renew = not 1 / RATE_CHANGE < rate / self._factored_rate < RATE_CHANGE
        previous = math.inf
        for _ in range(MAX_ITERATIONS):
            balance.evaluate(temperature, peak, gas)
            if renew:
                self._factorise(rate)
            correction = self._factor.solve(history + balance.gain - rate * balance.energy)
            # A stale rate misjudges the heat capacity but not the conduction; split the difference.
            correction *= 2 / (1 + rate / self._factored_rate)
            temperature += correction
            size = float(np.abs(correction).max())
            if size <= self._tolerance:
                return temperature
            if not size < 1e4:
                break
            renew = size > SLOW_CONVERGENCE * previous
            previous = size
        self._factored_rate = math.nan
        return None

    def _factorise(self, rate: float) -> None:
        matrix = self._balance.iteration_matrix(rate)
        if self._factor is None:
            self._factor = qdldl.Solver(matrix, upper=True)
        else:
            self._factor.update(matrix, upper=True)
        self._factored_rate = rate
