"""Makes designs of the points that the parts propose: inside the box, whole where they must be, and new."""

import numpy as np

from moo_dist.algorithms.auto.moves import one_gene, one_number
from moo_dist.core import Floats, Space
from moo_dist.operators.variation.genes import genes_of, has_unordered
from moo_dist.operators.variation.repeats import keys_of, unrepeated

_MOST_KNOWN = 2**18  # designs, which take about 20 MB


class Proposals:
    """Remembers the designs that it has given out. When they become too many, it starts afresh."""

    def __init__(self, space: Space, rng: np.random.Generator) -> None:
        self._space, self._rng = space, rng
        self._known: set[float] = set()
        self._is_real = not (space.integer[genes_of(space).numbers].any() or has_unordered(space))

    def know_only(self, x: Floats) -> None:
        self._known = keys_of(self._space, self._space.canonical(x))

    def new(self, x: Floats) -> Floats:
        """A design for each row of `x`. One that is known is changed until it is not, if that can be done."""
        space = self._space
        if len(self._known) > _MOST_KNOWN:
            self._known.clear()
        return unrepeated(space, space.canonical(space.clip(x)), self._known, [self._changed, self._drawn])[0]

    def _changed(self, x: Floats) -> Floats:
        if self._is_real:
            return self._space.clip(one_number(self._rng, self._space, x))
        return one_gene(self._rng, self._space, x, "both")

    def _drawn(self, x: Floats) -> Floats:
        return self._space.canonical(self._space.sample(self._rng, len(x)))
