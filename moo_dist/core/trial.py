"""The loop that runs one algorithm on one problem with one seed."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any

import numpy as np

from moo_dist.core.algorithm import Algorithm, Best, check_fit
from moo_dist.core.builtin import BuiltIn, is_built_in, reads_constraint_values
from moo_dist.core.calls import Call, Caller
from moo_dist.core.front import nondominated
from moo_dist.core.gate import Gate
from moo_dist.core.lazy_archive import LazyArchive
from moo_dist.core.ledger import Infeasible
from moo_dist.core.memory import keep_freed_memory
from moo_dist.core.population import Floats, Mask, Population
from moo_dist.core.problem import Problem
from moo_dist.core.schema import Schema
from moo_dist.core.thinning import spread_subset
from moo_dist.inputs import limits
from moo_dist.inputs.errors import InputError
from moo_dist.inputs.settings import Between, Count, Positive, check

CHECKPOINTS = 20
Budget = Annotated[int, Between(1, limits.EVALUATIONS)]
Seed = Annotated[int, Between(0, 2**63 - 1)]
_IDLE_BATCHES = 10_000
_UNEVALUATED = (
    "the result of {} holds points that no feasible evaluation gave, so its scores may be false. "
    "Do not change x, f or cv in a batch that is yielded as the best set."
)


@dataclass(frozen=True, eq=False)
class Checkpoint:
    """The feasible objective vectors that the algorithm held after at most `evaluations`, in the user's signs.

    Some may be dominated: filtering is left to those who need it, since `hv` and `igd_plus` do not.
    """

    evaluations: int
    front: Floats
    shares: Mapping[str, float]


@dataclass(frozen=True, eq=False)
class Origin:
    """The trial that a result came from, and what its columns mean."""

    algorithm: str
    seed: int
    objectives: tuple[str, ...]
    maximize: Mask
    schema: Schema


@dataclass(frozen=True, eq=False)
class Result:
    """What a trial found: feasible, finite, mutually non-dominated points, in the user's own signs.

    `n_invalid` counts evaluations that gave a non-finite value. `least_violation` is the lowest total
    constraint violation seen, which says how near an empty result came.

    `solutions` has a row of numbers for each point of `front`, in which a choice is the index of its option.
    `constraints` has the point's constraint values. `md.designs(result)` gives all three as a table with names.
    """

    front: Floats
    solutions: Floats
    evaluations: int
    n_invalid: int
    least_violation: float
    checkpoints: tuple[Checkpoint, ...] = field(default=(), repr=False)
    constraints: Floats | None = field(default=None, repr=False)
    infeasible: Infeasible | None = field(default=None, repr=False)
    origin: Origin | None = field(default=None, repr=False)
    calls: tuple[Call, ...] = field(default=(), repr=False)
    warnings: tuple[str, ...] = field(default=(), repr=False)


def checkpoints(budget: int) -> list[int]:
    """The evenly spaced evaluation counts at which a trial's history is taken."""
    return [-(-budget * k // CHECKPOINTS) for k in range(1, CHECKPOINTS + 1)]


def checked_max_points(problem: Problem, max_points: int | None) -> int | None:
    if max_points is not None and problem._reference_hypervolume is not None:
        raise InputError(
            f"{problem.name} takes no 'max_points', since COCO measures every point that was evaluated."
        )
    return check("max_points", max_points, Count | None)


def run_trial(
    problem: Problem,
    algorithm: Algorithm,
    evaluations: int,
    seed: int,
    *,
    max_points: int | None = None,
    timeout: float | None = None,
    history: bool = False,
    caller: Caller | None = None,
) -> Result:
    """Run `algorithm` for exactly `evaluations`. The result depends on nothing but the arguments."""
    budget = check("evaluations", evaluations, Budget)
    max_points = checked_max_points(problem, max_points)
    timeout = check("timeout", timeout, Positive | None)
    seed = check("seed", seed, Seed)
    rng = np.random.Generator(np.random.SFC64(seed))
    check_fit(algorithm, problem)
    keep_freed_memory()
    name = type(algorithm).__name__
    gate = Gate(
        problem._for_trial(seed),
        budget,
        name,
        reads_constraint_values(algorithm),
        caller,
        is_built_in(type(algorithm)),
    )
    found = _nothing_found(problem) if problem._result_of_all_evaluated else None
    deadline = None if timeout is None else time.monotonic() + timeout
    due = checkpoints(budget)[-2::-1] if history else []
    taken: list[Checkpoint] = []

    def take(held: Population, shares: Mapping[str, float]) -> None:
        f = held.f[held.cv <= 0]
        if max_points is not None and len(f) > max_points:
            f = f[_result_rows(f, max_points)]
        taken.append(Checkpoint(due.pop(), gate.signed(f), dict(shares)))

    def holding(best: Best, whole: bool = False) -> Population:
        if found:
            return found.front()
        held = _held(best, name)
        if isinstance(algorithm, BuiltIn) and not whole:
            held = algorithm._chosen(held, max_points)
        return gate.with_initial(held)

    search = algorithm.search(gate.space, budget, rng)
    if not hasattr(search, "send"):
        raise InputError(f"{name}: expected search() to be a generator, got {type(search).__name__}.")
    points, best, shares = _step(search, None, name, gate.spent)
    idle = 0
    while gate.spent < budget:
        x, before = gate.checked(points), gate.spent
        # A checkpoint inside the coming batch gets what was known before it: never more than it paid for.
        if best is not None and not found and due and due[-1] < before + len(x):
            held = holding(best)
            while due and due[-1] < before + len(x):
                take(held, shares)
        batch = gate.evaluate(x)
        while due and due[-1] < gate.spent:
            paid_for = batch[: due[-1] - before]
            take(found.front() + paid_for if found else paid_for, shares)
        if found:
            found.add(batch[batch.cv <= 0])
        idle = 0 if len(x) else idle + 1
        if idle > _IDLE_BATCHES:
            raise InputError(
                f"{name}: expected points to evaluate, got {_IDLE_BATCHES:,} empty batches in a row."
            )
        if deadline is not None and time.monotonic() > deadline:
            raise TimeoutError(
                f"The trial passed its timeout of {timeout:g} s after {gate.spent:,} evaluations."
            )
        points, best, shares = _step(search, batch, name, gate.spent)
        if gate.ledger and gate.ledger.is_full and best is not None:
            gate.ledger.forget(holding(best, whole=True).f)
    held = holding(best)
    search.close()
    while due:
        take(held, shares)
    feasible = held[held.cv <= 0]
    final = feasible[_result_rows(feasible.f, max_points)]
    front = gate.signed(final.f)
    if history:
        taken.append(Checkpoint(budget, front, dict(shares)))
    solutions, constraints = gate.designs(final)
    nearest = gate.ledger.infeasible() if gate.ledger else None
    return Result(
        front,
        solutions,
        gate.spent,
        gate.n_invalid,
        gate.least_violation,
        tuple(taken),
        constraints,
        Infeasible(gate.signed(nearest[0]), *nearest[1:]) if nearest else None,
        Origin(name, seed, tuple(problem.objectives), problem.maximize, gate.schema),
        warnings=(_UNEVALUATED.format(name),)
        if gate.audit and gate.audit.unknown(final.f, solutions)
        else (),
    )


def _nothing_found(problem: Problem) -> LazyArchive:
    """An empty archive for all of a trial's feasible points, which keeps the non-dominated ones."""
    none = Population(np.empty((0, problem.n_var)), np.empty((0, problem.n_obj)), np.empty(0))
    return LazyArchive(none, lambda pool: nondominated(pool.f))


def _result_rows(f: Floats, max_points: int | None) -> Any:
    rows = nondominated(f)
    return rows if max_points is None else rows[spread_subset(f[rows], max_points)]


def _step(
    search: Any, batch: Population | None, name: str, spent: int
) -> tuple[Floats, Best, Mapping[str, float]]:
    try:
        step = search.send(batch)
    except StopIteration:
        raise InputError(
            f"{name}: expected search() to keep yielding until it is stopped, "
            f"but it returned after {spent:,} evaluations; loop with `while True`."
        ) from None
    if type(step) is not tuple or len(step) not in (2, 3):
        raise InputError(f"{name}: expected search() to yield (points, best), got {type(step).__name__}.")
    return step if len(step) == 3 else (*step, {})


def _held(best: Best, name: str) -> Population:
    held = best() if callable(best) else best
    if not isinstance(held, Population):
        raise InputError(f"{name}: expected a Population as the best set, got {type(held).__name__}.")
    return held
