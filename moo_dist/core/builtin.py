"""What a built-in algorithm can say about itself: its settings as they take effect, and its departures."""

import dataclasses
import math
from collections.abc import Mapping
from typing import Any, ClassVar

from moo_dist.core.algorithm import Algorithm
from moo_dist.core.population import Population
from moo_dist.core.space import Space


@dataclasses.dataclass(frozen=True)
class Departure:
    """A difference from the paper, in the few words that head its entry in the algorithm's docstring.

    `paper_form` holds the settings that remove it, if any do.
    """

    words: str
    in_force: bool = True
    paper_form: Mapping[str, Any] = dataclasses.field(default_factory=dict)


class Varies(str):
    """Words in place of a setting's value, where each run works out its own."""


@dataclasses.dataclass(frozen=True)
class BuiltIn(Algorithm):
    """The base of the catalogue's algorithms.

    Its methods are private, and absent from `Algorithm`, because a user's subclass may give a field any name.
    They read only the counts and blocks of `space`, since a store does not record the bounds.
    """

    _reads_constraint_values: ClassVar[bool] = False
    """Whether it needs a batch's `g`, in which an equality is then two inequalities. Selection is quicker without."""

    def _resolved(self, space: Space, budget: int) -> dict[str, Any]:
        """The values in effect of the settings that may be None. One that is simply off is left out."""
        return {}

    def _departures(self, space: Space) -> list[Departure]:
        """Every departure that the docstring lists, in force or not."""
        return []

    def _tolerated_ratio(self, space: Space) -> float:
        """How many times wider than another an objective may range before the search needs `normalize`."""
        return math.inf

    def _stream_since(self, space: Space) -> str | None:
        """The version since which a seed gives these settings today's random numbers, if an earlier one gave others."""
        return None

    def _chosen(self, held: Population, max_points: int | None) -> Population:
        """The rows of its best set that it offers as a result. The trial thins them if they are still too many."""
        return held


def is_built_in(kind: type) -> bool:
    """Whether a class is moo_dist's own, and not a user's subclass of one."""
    return kind.__module__.startswith("moo_dist.")


def reads_constraint_values(algorithm: Algorithm) -> bool:
    """Whether `algorithm` may look at each constraint's value, and not at the total violation alone."""
    return not is_built_in(type(algorithm)) or getattr(algorithm, "_reads_constraint_values", False)


def resolved_settings(algorithm: BuiltIn, space: Space, budget: int) -> dict[str, Any]:
    """Every setting as it takes effect in a trial. What is still None is off."""
    given = {field.name: getattr(algorithm, field.name) for field in dataclasses.fields(algorithm)}
    return given | algorithm._resolved(space, budget)


def departures(algorithm: BuiltIn, space: Space) -> list[Departure]:
    """The departures from its paper with which `algorithm` searches `space`."""
    return [departure for departure in algorithm._departures(space) if departure.in_force]


def tolerated_ratio(algorithm: BuiltIn, space: Space) -> float:
    """The ratio of two objectives' ranges past which `algorithm` neglects one; infinite if units do not matter."""
    return algorithm._tolerated_ratio(space)
