"""The algorithm protocol: a frozen dataclass of settings with a `search` generator."""

import dataclasses
from collections.abc import Callable, Generator, Mapping
from typing import Annotated, Any, ClassVar

import numpy as np

from moo_dist.core.population import Floats, Population
from moo_dist.core.problem import Problem
from moo_dist.core.space import Space
from moo_dist.inputs import limits
from moo_dist.inputs.errors import InputError
from moo_dist.inputs.settings import Between, complete

Best = Population | Callable[[], Population] | None
Search = Generator[tuple[Floats, Best] | tuple[Floats, Best, Mapping[str, float]], Population, None]
Size = Annotated[int, Between(1, limits.POPULATION)]


@dataclasses.dataclass(frozen=True)
class Algorithm:
    """The base of every optimiser. A subclass's fields are its settings, checked against their annotations."""

    max_objectives: ClassVar[int | None] = None
    reconstruction: ClassVar[bool] = False
    """Whether it rests on an outline of its paper, and not on the paper."""

    def __post_init__(self) -> None:
        given = {field.name: getattr(self, field.name) for field in dataclasses.fields(self) if field.init}
        for name, value in complete(type(self).__name__, type(self), given).items():
            object.__setattr__(self, name, value)
        for field in dataclasses.fields(self):
            _refuse_ignored_default(self, field)

    def search(self, space: Space, budget: int, rng: np.random.Generator) -> Search:
        """Loop for ever over `batch = yield x, best`.

        `x` holds the points to evaluate, inside `space`; `batch` is them, evaluated, row for row. `best` is
        the set that would be the result if the run ended now: None before the first batch, and a function
        returning the set where that is dear to build. It may hold dominated, repeated and infeasible rows.
        A third item, a mapping of operator names to shares, is recorded at each checkpoint.

        The caller stops the loop when `budget` is spent; it is passed for schedules such as a falling inertia.
        """
        raise NotImplementedError(f"{type(self).__name__} must define search(space, budget, rng).")

    def refusal(self, space: Space) -> str | None:
        """Why this algorithm cannot search `space`, or None if it can."""
        if self.max_objectives is not None and space.n_obj > self.max_objectives:
            return f"it handles at most {self.max_objectives} objectives, and the problem has {space.n_obj}"
        return None


def _refuse_ignored_default(algorithm: Algorithm, field: dataclasses.Field[Any]) -> None:
    """A subclass's new default counts only if it is declared as a field. Otherwise the base class's would be used."""
    written, used = getattr(type(algorithm), field.name, None), getattr(algorithm, field.name, None)
    are_plain = all(
        isinstance(each, int | float | str | tuple | None) for each in (written, used, field.default)
    )
    if are_plain and written is not field.default and written != used == field.default:
        raise InputError(
            f"{type(algorithm).__name__}: '{field.name} = {written!r}' has no effect. A setting needs an annotation, "
            "and its class needs the line @dataclass(frozen=True)."
        )


def check_fit(algorithm: Any, problem: Problem, names: tuple[str, str] | None = None) -> None:
    """Refuse an algorithm that cannot run on `problem`, calling the two by `names` if given."""
    name, problem_name = names or (type(algorithm).__name__, problem.name)
    if isinstance(algorithm, type) or not callable(getattr(algorithm, "search", None)):
        raise InputError(
            f"expected an algorithm object with a search(space, budget, rng), got {algorithm!r}."
        )
    reason = algorithm.refusal(problem.space) if isinstance(algorithm, Algorithm) else None
    size = getattr(algorithm, "population", None)
    if isinstance(size, int) and size * problem.n_var > limits.POPULATION_TIMES_VARIABLES:
        reason = (
            f"population x variables is {size * problem.n_var:,}, "
            f"and the limit is {limits.POPULATION_TIMES_VARIABLES:,}"
        )
    if reason:
        raise InputError(f"{name} cannot run on {problem_name}: {reason}.")
