"""Reads a dataset by label, whatever was selected from it, and reads each array once."""

import copy
import json
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import xarray as xr

from moo_dist.core.population import Floats
from moo_dist.inputs.errors import InputError
from moo_dist.inputs.names import fold, suggest
from moo_dist.store.outcome import DONE, FAILED
from moo_dist.store.padding import until_padding

TRIAL = ("algorithm", "problem", "seed")
_Found = TypeVar("_Found")


class Study:
    """A dataset as plain arrays. A dimension that `.sel` reduced to one label counts as having length 1."""

    def __init__(self, dataset: xr.Dataset, fronts: dict[str, dict[int, Floats]] | None = None) -> None:
        """`fronts` are what the method of that name gives for the first problem, where they have been read already."""
        if not isinstance(dataset, xr.Dataset):
            raise InputError(f"expected a dataset from md.load, got {type(dataset).__name__}.")
        if missing := [name for name in (*TRIAL, "status") if name not in dataset.variables]:
            raise InputError(f"expected a dataset from md.load, got one without '{missing[0]}'.")
        self.dataset = dataset
        self.algorithms: list[str] = self.labels("algorithm")
        self.problems: list[str] = self.labels("problem")
        self.seeds: list[int] = self.labels("seed")
        self.indicators = [str(name) for name in dataset.attrs.get("indicators", ()) if name in dataset]
        self._arrays: dict[str, Any] = {}
        self._fronts: dict[str, dict[str, dict[int, Floats]]] = {self.problems[0]: fronts} if fronts else {}
        self._references: dict[str, Floats] = {}
        self._found: dict[tuple[Hashable, ...], Any] = {}
        self.done = self.array("status") == DONE
        self.failed = self.array("status") == FAILED
        self.entrants = [label for label, done in zip(self.algorithms, self.done, strict=True) if done.any()]

    @classmethod
    def of(cls, dataset: "Data") -> "Study":
        return dataset if isinstance(dataset, Study) else cls(dataset)

    @cached_property
    def survivors(self) -> "Study":
        """The study as if its failed trials had never been run."""
        if not self.failed.any():
            return self
        other = copy.copy(self)
        other.failed, other._found = np.zeros_like(self.failed), {}
        return other

    def once(self, function: Callable[..., _Found], *arguments: Hashable) -> _Found:
        """`function(self, *arguments)`, computed the first time that it is asked for."""
        key = function, *arguments
        if key not in self._found:
            self._found[key] = function(self, *arguments)
        return self._found[key]

    def labels(self, dimension: str) -> list[Any]:
        return np.atleast_1d(self.dataset[dimension].values).tolist()

    def algorithm(self, name: str | None) -> str:
        """The label that `name` spells; by default the first algorithm that has a result."""
        if name is None:
            return next(iter(self.entrants + self.algorithms), "")
        return _choose("algorithm", name, self.algorithms)

    def problem(self, name: str | None) -> str:
        """The label that `name` spells. It may be left out where there is only one."""
        if name is None and len(self.problems) == 1:
            return self.problems[0]
        return _choose("problem", name, self.problems)

    def indicator(self, name: str | None) -> str:
        """The indicator that `name` spells; by default the first."""
        if name is None and self.indicators:
            return self.indicators[0]
        return _choose("indicator", name, self.indicators)

    def at(self, algorithm: str, problem: str) -> tuple[int, int]:
        return self.algorithms.index(algorithm), self.problems.index(problem)

    def finished(self, problem: str) -> list[str]:
        """The algorithms that have at least one result on `problem`."""
        return [label for label in self.algorithms if self.done[self.at(label, problem)].any()]

    def attempted(self, problem: str) -> list[str]:
        """The algorithms that have at least one result or one failure on `problem`."""
        p = self.problems.index(problem)
        tried = (self.done[:, p] | self.failed[:, p]).any(1)
        return [label for label, has in zip(self.algorithms, tried, strict=True) if has]

    def array(self, name: str, dims: Sequence[str] = TRIAL) -> Any:
        """A whole variable, which must be a small one, with its axes in the order of `dims`."""
        if name not in self._arrays:
            self._arrays[name] = self.read(name, dims)
        return self._arrays[name]

    def read(self, name: str, dims: Sequence[str], **at: Any) -> Any:
        """The part of a variable at the given positions, with its remaining axes in the order of `dims`."""
        if name not in self.dataset.variables:
            raise InputError(f"expected a dataset from md.load, got one without '{name}'.")
        part = self.dataset.variables[name].isel(at, missing_dims="ignore")
        if extra := [dim for dim in part.dims if dim not in dims]:
            raise InputError(
                f"expected '{name}' not to vary by {extra[0]}. If the whole dataset was masked, as by ds.where(...), "
                "pass it unmasked: only finished trials are read."
            )
        return xr.Variable(part.dims, part.values).set_dims(dims).values

    def sign(self, indicator: str) -> int:
        """The factor that makes lower values of `indicator` better."""
        direction = self.dataset.variables[indicator].attrs.get("direction")
        if direction not in ("minimize", "maximize"):
            raise InputError(
                f"expected the 'direction' of '{indicator}' to be 'minimize' or 'maximize', got {direction!r}."
            )
        return -1 if direction == "maximize" else 1

    def scores(self, indicator: str) -> Floats:
        """An indicator by algorithm, problem and seed; NaN unless the trial is done and scored."""
        return self.once(Study._scores, indicator)

    def _scores(self, indicator: str) -> Floats:
        return np.where(self.done, self.array(indicator), np.nan)

    def sample(self, indicator: str, algorithm: str, problem: str) -> Floats:
        at = self.at(algorithm, problem)
        values = self.array(indicator)[at][self.done[at]]
        return values[~np.isnan(values)]

    def n_obj(self, problem: str) -> int:
        return int(self.array("n_obj", ["problem"])[self.problems.index(problem)])

    def per_objective(self, name: str, problem: str) -> Any:
        return self.array(name, ["problem", "objective"])[self.problems.index(problem), : self.n_obj(problem)]

    def pooled_scale(self, problem: str) -> dict[str, Any]:
        """The record of how a pooled reference was scaled. It is empty for a problem that has none."""
        if "pooled_scale" not in self.dataset:
            return {}
        return json.loads(self.array("pooled_scale", ["problem"])[self.problems.index(problem)] or "{}")

    def scale(self, problem: str) -> tuple[Floats, Floats] | None:
        """The ideal and the nadir of the indicators' scale, unless they are the reference front's own ends."""
        if "ideal" in self.dataset and not np.isnan(ideal := self.per_objective("ideal", problem)).any():
            return ideal, self.per_objective("nadir", problem)
        record = self.pooled_scale(problem)
        return (np.array(record["ideal"]), np.array(record["nadir"])) if "ideal" in record else None

    def reference(self, problem: str) -> Floats:
        """The reference front. Only the latest problem's stays in memory."""
        if problem not in self._references:
            self._references = {problem: self._reference(problem)}
        return self._references[problem]

    def _reference(self, problem: str) -> Floats:
        dims = ["reference_point", "objective"]
        at = {"problem": self.problems.index(problem), "objective": slice(self.n_obj(problem))}
        points = until_padding(lambda rows: self.read("reference_front", dims, reference_point=rows, **at))
        return points[np.isfinite(points).all(1)]

    def fronts(self, algorithm: str, problem: str) -> dict[int, Floats]:
        """Each finished trial's front, by its seed's position. Only the latest problem's stay in memory."""
        if problem not in self._fronts:
            self._fronts = {problem: {}}
        held = self._fronts[problem]
        if algorithm not in held:
            a, p = self.at(algorithm, problem)
            sizes = {int(s): int(self.array("n_points")[a, p, s]) for s in self.done[a, p].nonzero()[0]}
            block = self.read(
                "front",
                ["seed", "point", "objective"],
                algorithm=a,
                problem=p,
                point=slice(max([1, *sizes.values()])),
                objective=slice(self.n_obj(problem)),
            )
            held[algorithm] = {s: block[s, :size].copy() for s, size in sizes.items()}
        return held[algorithm]

    def median_run(self, algorithm: str, problem: str, indicator: str | None = None) -> int:
        """The position of the finished run with the median score: of two in the middle, the worse.

        The other indicators order the runs that tie, such as those with a hypervolume of 0.
        """
        at = self.at(algorithm, problem)
        runs = self.done[at].nonzero()[0]
        if indicator is None and not self.indicators:
            return int(runs[0])
        names = [self.indicator(indicator), *self.indicators]
        order = np.lexsort([self.sign(name) * self.array(name)[at][runs] for name in reversed(names)])
        return int(runs[order[len(runs) // 2]])


Data = xr.Dataset | Study


def find(name: object, known: Sequence[str]) -> str | None:
    """The label that `name` is, or the only one that it spells apart from case and punctuation."""
    if name in known:
        return str(name)
    alike = [label for label in known if isinstance(name, str) and fold(label) == fold(name)]
    return alike[0] if len(alike) == 1 else None


def _choose(kind: str, name: object, known: Sequence[str]) -> str:
    if (label := find(name, known)) is None:
        hint = suggest(name, known) if isinstance(name, str) else ""
        raise InputError(f"expected one of the dataset's {kind}s ({', '.join(known)}), got {name!r}.{hint}")
    return label
