"""`auto`: the order in which its parts work, and how they share the budget."""

from dataclasses import dataclass
from typing import ClassVar, Protocol

import numpy as np

from moo_dist.algorithms.auto.decomposition import Decomposition, first_size
from moo_dist.algorithms.auto.descents import Descents
from moo_dist.algorithms.auto.findings import Findings, Turn
from moo_dist.algorithms.auto.proposals import Proposals
from moo_dist.algorithms.auto.quadratic import quadratic_steps
from moo_dist.algorithms.auto.representatives import representatives
from moo_dist.algorithms.auto.shares import Shares
from moo_dist.algorithms.auto.strategies import Strategies
from moo_dist.algorithms.surrogate.bayes import Bayes
from moo_dist.core import BuiltIn, Population, Search, Space
from moo_dist.operators.dominance.sorting import best_front
from moo_dist.operators.variation.genes import genes_of, has_unordered
from moo_dist.operators.variation.sampling import latin_hypercube

_SHORT = 300  # evaluations for each variable, up to which the model starts from as few points as it can
_MODEL_STEPS, _MODEL_SHARE = 30, 0.85  # evaluations for each variable, and the most of the budget
_MOST_MODELLED = 40  # variables, past which a quadratic model costs too much
_MOST_SHAPED = 60  # and a covariance
_ROUNDS, _LONGEST_ROUND = 24, 8000
_CONTEST_FROM, _CONTEST_UNTIL = 0.06, 0.86  # of the budget; before and after, the decomposition works alone
_LEAST_SHARES = {"decomposition": 0.3, "descents": 0.22, "strategies": 0.13}
_MEMORY = 0.5  # what is left of a part's gains after a round


@dataclass(frozen=True)
class Auto(BuiltIn):
    """An optimiser without settings, for a problem of which nothing is known (our own design).

    With at most 300 evaluations and 40 variables it is `bayes`. Otherwise it starts with trust-region steps on
    quadratic models. Then three searches share the budget by what each has lately added to the front: a
    decomposition, descents that change one variable at a time, and evolution strategies that learn a covariance.
    All feed one archive, and draw on it.

    Choices:
        Its constants are the same for every problem, and its sizes and schedule follow from the budget. Objectives
        count in units of the front's ranges, and each constraint in units of its usual violation. Bits, choices
        and permutations are varied by the decomposition alone, which selects harder where they outnumber the other
        variables. A child that repeats an evaluated design is changed. The result is a well-spread subset of the
        archive: `max_points` of it, or else 50 points for each objective, up to 250.

    Defaults:
        Our own, tuned on ZDT, DTLZ, WFG, UF, CF and instances 1 to 5 of bbob-biobj.
    """

    max_objectives = 15
    _reads_constraint_values = True
    _tiny_budget: ClassVar[int] = 300
    """As far as `bayes` learns from all evaluations. Its time for a design has then grown to about 0.1 s."""

    def search(self, space: Space, budget: int, rng: np.random.Generator) -> Search:
        if budget <= self._tiny_budget and space.n_var <= _MOST_MODELLED and not Bayes().refusal(space):
            yield from Bayes().search(space, budget, rng)
        run, proposals = _Run(space, budget, rng), Proposals(space, rng)
        turns = run.turns()
        batch = yield proposals.new(next(turns)), None
        proposals.know_only(batch.x)  # Initial designs may have taken the place of the first points.
        while True:
            with np.errstate(all="ignore"):
                x = proposals.new(turns.send(run.findings.add(batch)))
            batch = yield x, run.held, run.shares

    def _chosen(self, held: Population, max_points: int | None) -> Population:
        front = held[best_front(held)]
        with np.errstate(all="ignore"):
            return front[representatives(front.f, max_points or min(50 * front.f.shape[1], 250))]


class _Part(Protocol):
    def turn(self, evaluations: int) -> Turn:
        """Search on for about `evaluations`."""


class _Run:
    """One trial's state. `shares` says how the current round is shared among the parts."""

    def __init__(self, space: Space, budget: int, rng: np.random.Generator) -> None:
        self._space, self._budget, self._rng = space, budget, rng
        self.findings = Findings(space, rng)
        self.shares: dict[str, float] = {}
        self._decomposition: Decomposition | None = None

    def held(self) -> Population:
        found = self.findings.everything()
        return found + self._decomposition.members if self._decomposition else found

    def turns(self) -> Turn:
        space, budget, rng, findings = self._space, self._budget, self._rng, self.findings
        n, size = len(genes_of(space).numbers), first_size(space, budget)
        is_modelled = 0 < n <= _MOST_MODELLED and not has_unordered(space)
        count = n + 2 if is_modelled and budget <= _SHORT * n else size
        first = yield latin_hypercube(rng, space, max(count, space.n_initial))
        findings.settle()
        # While every call fails, or where no variable can change, there is nothing to build on.
        while findings.front.cv[0] == np.inf or not genes_of(space).count:
            first = yield latin_hypercube(rng, space, size)
            findings.settle()
        if is_modelled:
            evaluations = min(_MODEL_STEPS * n, int(_MODEL_SHARE * budget) - findings.spent)
            yield from quadratic_steps(space, rng, findings, first, evaluations)
        self._decomposition = decomposition = Decomposition(space, budget, rng, findings, first)
        parts: dict[str, _Part] = {"decomposition": decomposition}
        if n:
            parts["descents"] = Descents(space, budget, rng, findings)
        if 0 < n <= _MOST_SHAPED:
            parts["strategies"] = strategies = Strategies(space, budget, rng, findings)
            decomposition.moves.shapes = strategies.shapes
        yield from self._rounds(parts)

    def _rounds(self, parts: dict[str, _Part]) -> Turn:
        findings, contest = self.findings, Shares(np.array([_LEAST_SHARES[name] for name in parts]))
        length = min(max(self._budget // _ROUNDS, 16), _LONGEST_ROUND)
        while True:
            is_open = _CONTEST_FROM <= findings.spent / self._budget < _CONTEST_UNTIL
            shares = contest.shares if is_open else np.eye(len(parts))[0]
            self.shares = dict(zip(parts, shares.tolist(), strict=True))
            marks = [findings.spent]
            for part, share in zip(parts.values(), shares.tolist(), strict=True):
                if share:
                    yield from part.turn(max(int(share * length / (1 if is_open else 2)), 1))
                marks.append(findings.spent)
            if is_open and len(parts) > 1:
                costs = np.diff(marks)
                gains = findings.gains(costs)
                contest.credit(gains / (gains.sum() or 1), costs, _MEMORY)
            findings.settle()
