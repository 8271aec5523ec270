"""The one gate that every evaluation passes through."""

import numpy as np

from moo_dist.core.audit import Audit
from moo_dist.core.calls import Caller
from moo_dist.core.ledger import Ledger
from moo_dist.core.population import Floats, Population
from moo_dist.core.problem import Problem
from moo_dist.inputs.errors import InputError


class Gate:
    """Checks, evaluates and counts the batches of one trial, and never spends more than `budget`.

    Unless `with_g`, a batch has only its total violations, which makes every selection from it quicker.
    For an algorithm that `is_built_in`, `g` has two columns for each equality. Any other's result is audited.

    The problem's initial designs take the place of the first points that the algorithm proposes, and each design is
    repaired before it is evaluated. The batch that comes back holds the points that were really evaluated.
    A `caller` answers in the place of the problem's function.
    """

    def __init__(
        self,
        problem: Problem,
        budget: int,
        algorithm: str,
        with_g: bool = True,
        caller: Caller | None = None,
        is_built_in: bool = False,
    ) -> None:
        self.space = problem.space
        self.spent = 0
        self.n_invalid = 0
        self.least_violation = np.inf
        self._problem = problem
        self._caller = caller
        self._budget = budget
        self._algorithm = algorithm
        self._sign = np.where(problem.maximize, -1.0, 1.0) if problem.maximize.any() else None
        self._with_g = with_g and problem.n_con > 0
        self._coordinates = problem._search_coordinates()
        self._valid_f: Floats = np.zeros((1, problem.n_obj))
        self.schema = problem._design_schema()
        self._is_two_sided = with_g and is_built_in and bool(self.schema.tolerances)
        self.space._n_sides += len(self.schema.tolerances) * self._is_two_sided
        self._waiting = problem._initial_designs
        self._initial: list[Population] = []
        self._columns = None if problem._repair_function is None else problem._design_columns()
        self._alters = self._waiting is not None or self._columns is not None
        if self._columns is not None:
            self.space._repair = self._preview
        needs_ledger = self._alters or problem.n_con
        self.ledger = Ledger(problem.n_obj, problem.n_var, problem.n_con) if needs_ledger else None
        self.audit = None if is_built_in else Audit(problem.n_obj, problem.n_var)
        # Decoding ranks a permutation in any case, so that is done first only if others see the rows.
        is_seen = needs_ledger or self.audit or type(problem) is not Problem
        self._as_designs = self.space.canonical if is_seen else self.space._rounded

    def with_initial(self, held: Population) -> Population:
        """`held` and the initial designs evaluated so far, which a result never loses."""
        if len(self._initial) > 1:
            self._initial = [Population._joined(self._initial)]
        return held + self._initial[0] if self._initial else held

    def designs(self, final: Population) -> tuple[Floats, Floats]:
        """The variables and the constraint values behind feasible rows."""
        values = self.values(final.x)
        if self.ledger is None:
            return values, np.empty((len(values), 0))
        evaluated, constraints = self.ledger.look_up(final.f, values)
        return evaluated if self._alters else values, constraints

    def values(self, x: Floats) -> Floats:
        """Points as the objective function sees them."""
        return self._coordinates.values(self.space.canonical(x))

    def signed(self, f: Floats) -> Floats:
        """Turns the user's signs into minimised objectives, and back."""
        return f if self._sign is None else f * self._sign

    def checked(self, points: Floats) -> Floats:
        """A copy of what the algorithm proposed, once it is known to be a batch of points in the box."""
        x = np.array(points, dtype=float, order="C")
        if x.ndim != 2 or x.shape[1] != self.space.n_var:
            raise InputError(
                f"{self._algorithm}: expected points of shape (k, {self.space.n_var}), got {x.shape}."
            )
        if len(x) and not self.space.holds(x):
            lower, upper = self.space.lower, self.space.upper
            row, i = np.argwhere(~((x >= lower) & (x <= upper)))[0]
            raise InputError(
                f"{self._algorithm}: expected x[{i}] within the bounds [{lower[i]:g}, {upper[i]:g}], "
                f"got {x[row, i]}; space.clip(x) puts points back in the box."
            )
        return x

    def evaluate(self, x: Floats) -> Population:
        """The checked batch `x`, evaluated. Rows that are non-finite or past the budget get infinite violation."""
        size = len(x)
        if not size:
            none = np.empty((0, self.space._n_sides)) if self._with_g else None
            return Population(x, np.empty((0, self.space.n_obj)), np.empty(0), none)
        paid = min(size, self._budget - self.spent)
        values, n_initial = self._coordinates.values(self._as_designs(x[:paid])), 0
        if self._alters:
            values, n_initial = self._alter(x[:paid], values)
        f, measured = self._caller(self.spent, values) if self._caller else self._problem._measure(values)
        g = self.schema.excess(measured)
        self.spent += paid
        f = self.signed(f)
        finite = np.count_nonzero(np.isfinite(f)) == f.size
        if self.space.n_con:
            cv = np.maximum(g, 0).sum(1)
            finite = finite and np.count_nonzero(np.isfinite(g)) == g.size
        else:
            cv = np.zeros(paid)
        if finite and paid == size:
            self._valid_f = f
        else:
            f, g, cv = self._discard(f, g, cv, size)
        if self.least_violation:
            self.least_violation = min(self.least_violation, float(cv.min()))
        if self.ledger:
            self.ledger.add(f[:paid], values, measured, cv[:paid])
        if self.audit:
            self.audit.add(f[:paid], values, cv[:paid])
        if n_initial:
            self._initial.append(Population(x, f, cv)[:n_initial].copy())
        if self._is_two_sided:
            g = np.full((size, self.space._n_sides), np.inf)
            g[:paid] = np.where(cv[:paid, None] < np.inf, self.schema.sides(measured), np.inf)
        return Population(x, f, cv, g if self._with_g else None)

    def _alter(self, x: Floats, proposed: Floats) -> tuple[Floats, int]:
        """The designs to evaluate, and how many of them are initial ones. `x` is changed to match."""
        values, n_initial = proposed.copy(), 0
        if self._waiting is not None:
            n_initial = min(len(x), len(self._waiting))
            values[:n_initial], self._waiting = self._waiting[:n_initial], self._waiting[n_initial:]
        values = self._repaired(values)
        changed = values != proposed
        changed[:n_initial] = True
        for block in self.space.blocks:
            if block.kind == "permutation":
                changed[:, block.columns] = changed[:, block.columns].any(1, keepdims=True)
        np.copyto(x, self.space.clip(self._coordinates.points(values)), where=changed)
        return values, n_initial

    def _repaired(self, values: Floats) -> Floats:
        if self._columns and (repair := self._problem._repair_function):
            try:
                return self._columns.repaired(repair, values, self._problem.vectorized)
            except InputError as error:
                raise error.at(f"problem '{self._problem.name}'") from error
        return values

    def _preview(self, x: Floats) -> Floats:
        return self._coordinates.points(self._repaired(self.values(x))) + 0.0

    def _discard(self, f: Floats, g: Floats, cv: Floats, size: int) -> tuple[Floats, Floats, Floats]:
        """Fill unusable rows with the worst values of the latest usable ones, which moves no ideal point."""
        valid = np.flatnonzero(np.isfinite(f).all(1) & np.isfinite(g).all(1))
        self.n_invalid += len(f) - len(valid)
        if len(valid):
            self._valid_f = f[valid]
        all_f, all_cv = np.tile(self._valid_f.max(0), (size, 1)), np.full(size, np.inf)
        all_g = np.full((size, self.space.n_con), np.inf)
        all_f[valid], all_g[valid], all_cv[valid] = f[valid], g[valid], cv[valid]
        return all_f, all_g, all_cv
