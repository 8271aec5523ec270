"""Shares out evaluations among rivals by what each has lately gained for them."""

import numpy as np

from moo_dist.core import Floats, Indices


class Shares:
    """`shares` sum to 1. None falls below its part of `floors`, so that a rival that starts to pay is noticed."""

    def __init__(self, floors: Floats) -> None:
        self._floors = floors
        self._gains, self._costs = np.zeros((2, len(floors)))
        self.shares: Floats = floors + (1 - floors.sum()) / len(floors)

    def credit(self, gains: Floats | Indices, costs: Indices, memory: float) -> None:
        """Note each rival's gain and evaluations. What was noted before is multiplied by `memory`."""
        self._gains = memory * self._gains + gains
        self._costs = memory * self._costs + costs
        rates = self._gains / np.maximum(self._costs, 1e-9)
        if total := rates.sum():
            self.shares = self._floors + (1 - self._floors.sum()) * (rates / total)
