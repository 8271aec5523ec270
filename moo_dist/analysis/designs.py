"""The table of a problem's best designs, in the user's own names and types."""

import itertools
import numbers
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from moo_dist.analysis import calls
from moo_dist.analysis.configurations import texts
from moo_dist.analysis.study import Data, Study
from moo_dist.core import Floats, Indices, Mask, Result
from moo_dist.core.calls import Call
from moo_dist.core.front import nondominated
from moo_dist.core.ledger import LEAST_VIOLATING
from moo_dist.core.schema import Schema
from moo_dist.indicators.pool import pool
from moo_dist.inputs.errors import InputError
from moo_dist.inputs.ranges import ranges
from moo_dist.store.layout import IS_EXPENSIVE
from moo_dist.store.records import Record

_DECIMALS = 9  # of a range scaled to 1: differences below that are rounding, and change with the units
_NEAR_AN_EXTREME = 0.75  # of an objective's range
_BULGE = 0.99  # of the least sum of an extreme
_SEEDS_AT_ONCE = 64
_NO_RECORD = "evaluated=True needs the record of calls, which is kept only for a problem with expensive=True."


@dataclass(frozen=True)
class _Rows:
    """Designs with their objectives, their constraints, and the trials that found them."""

    f: Floats
    x: Floats
    g: Floats
    algorithm: Any
    seed: Any

    @classmethod
    def of_trial(cls, f: Floats, x: Floats, g: Floats, algorithm: str, seed: int) -> "_Rows":
        return cls(f, x, g, np.full(len(f), algorithm, object), np.full(len(f), seed))

    @classmethod
    def of_calls(cls, found: Sequence[Call], widths: Sequence[int]) -> "_Rows":
        f = np.reshape([call.answer.objectives for call in found], (len(found), widths[0]))
        x = np.reshape([call.design for call in found], (len(found), widths[1]))
        g = np.reshape([call.answer.constraints for call in found], (len(found), widths[2]))
        algorithms = np.array([call.place.algorithm for call in found], object)
        return cls(f, x, g, algorithms, np.array([call.place.seed for call in found], int))

    @classmethod
    def joined(cls, parts: Sequence["_Rows"]) -> "_Rows":
        return cls(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))

    def take(self, rows: Indices) -> "_Rows":
        return _Rows(*(part[rows] for part in vars(self).values()))

    def distinct(self) -> "_Rows":
        """The first of each set of rows that are equal in variables and objectives."""
        return self.take(np.flatnonzero(~pd.DataFrame(np.hstack([self.f, self.x]) + 0.0).duplicated()))


def knee(f: Floats) -> int:
    """The row of a minimised front that bulges farthest towards the ideal point, each objective scaled to its range.

    That is the row with the least sum. On a front that is flat or bulges away, it is the row whose worst objective is
    best. There the least sum is often that of a row beside an extreme, which beats the extremes only by chance.
    Rows that a pooled reference would call far off, such as those with a penalty value, are left out.

    >>> knee(np.array([[0, 9000], [1, 1000], [5, 500], [10, 0]]))
    1
    """
    far_off = {row.tobytes() for row in pool([f], [False] * f.shape[1]).far_off}
    usual = np.flatnonzero([row.tobytes() not in far_off for row in f + 0.0])
    halves = f[usual] / 2 - f[usual].min(0) / 2  # whole differences may overflow
    extent = halves.max(0)
    scaled = halves[:, extent > 0] / extent[extent > 0]
    total, worst = scaled.sum(1).round(_DECIMALS), scaled.max(1, initial=0).round(_DECIMALS)
    least, balanced = np.lexsort((worst, total))[0], np.lexsort((total, worst))[0]
    witness = least if worst[least] <= _NEAR_AN_EXTREME else balanced
    bulges = total[witness] < _BULGE * total[worst == 1].min(initial=np.inf)
    return int(usual[least if bulges else balanced])


def of_result(result: Result, evaluated: bool = False) -> pd.DataFrame:
    origin, near = result.origin, result.infeasible
    if origin is None or result.constraints is None:
        raise InputError("expected a result from md.minimize.")
    if evaluated:
        if not result.calls:
            raise InputError(_NO_RECORD)
        widths = len(origin.objectives), len(result.calls[0].design), len(origin.schema.constraints)
        return _of_calls(
            calls.distinct(result.calls), widths, origin.schema, origin.objectives, origin.maximize
        )
    found = near or result
    assert found.constraints is not None
    rows = _Rows.of_trial(found.front, found.solutions, found.constraints, origin.algorithm, origin.seed)
    return _table(rows, near is None, origin.schema, origin.objectives, origin.maximize)


def of_study(
    dataset: Data,
    problem: str | None = None,
    algorithm: str | Collection[str] | None = None,
    seed: int | Collection[int] | None = None,
    evaluated: bool = False,
) -> pd.DataFrame:
    """`md.designs`. The table's `attrs` list its columns under "variables", "objectives" and "constraints"."""
    study = Study.of(dataset)
    problem = study.problem(problem)
    p = study.problems.index(problem)
    settings = _settings(study, p)
    if evaluated and not settings.get(IS_EXPENSIVE):
        raise InputError(_NO_RECORD)
    wanted = _chosen(study, algorithm, seed)
    chosen = study.done[:, p] & wanted
    if not (chosen.any() or settings.get(IS_EXPENSIVE)):
        raise InputError(f"none of the chosen trials on '{problem}' is done.")
    schema = stored_schema(study, problem)
    if not schema.encoding and "variable names" in settings:
        raise InputError(f"the types of the variables of '{problem}' are missing; run the experiment again.")
    maximize = study.per_objective("maximize", problem).astype(bool)
    widths = len(maximize), int(study.array("n_var", ["problem"])[p]), len(schema.constraints)
    names = list(map(str, study.per_objective("objective_name", problem)))
    if evaluated:
        found = calls.of_trials(study, problem, wanted, with_removed=algorithm is None and seed is None)
        return _of_calls(found, widths, schema, names, maximize)
    begun = calls.of_unfinished(study, problem, wanted) + calls.of_earlier_paths(study, problem, wanted)
    rows, so_far = _Rows.of_calls([], widths), _Rows.of_calls(begun, widths)
    met = so_far.take(np.flatnonzero((schema.excess(so_far.g) <= 0).all(1)))
    for part in itertools.chain(_read(study, p, chosen, widths, infeasible=False), [met] * bool(len(met.f))):
        rows = _best(_Rows.joined([rows, part]), maximize)
    feasible = len(rows.f) > 0 or not ("infeasible_front" in study.dataset or begun)
    if not feasible:
        rows = _Rows.joined([*_read(study, p, chosen, widths, infeasible=True), so_far]).distinct()
        violation = np.maximum(schema.excess(rows.g), 0).sum(1)
        rows = rows.take(violation.argsort(kind="stable")[:LEAST_VIOLATING])
    return _table(rows, feasible or not len(rows.f), schema, names, maximize)


def has_designs(study: Study, problem: str) -> bool:
    """Whether a trial on the problem is done, or has had a call answered."""
    return bool(study.finished(problem) or calls.of_unfinished(study, problem))


def stored_schema(study: Study, problem: str) -> Schema:
    p = study.problems.index(problem)
    return Schema.parse(texts(study, "problem_schema", ["problem"])[p], _settings(study, p).get("n_con", 0))


def _settings(study: Study, p: int) -> Mapping[str, Any]:
    return Record.parse(texts(study, "problem_settings", ["problem"])[p]).settings


def _chosen(study: Study, algorithm: Any, seed: Any) -> Mask:
    def listed(given: Any) -> list[Any]:
        return list(given) if isinstance(given, Collection) and not isinstance(given, str) else [given]

    labels = study.algorithms if algorithm is None else [study.algorithm(each) for each in listed(algorithm)]
    seeds = study.seeds if seed is None else listed(seed)
    for each in () if seed is None else seeds:
        if not isinstance(each, numbers.Integral) or each not in study.seeds:
            raise InputError(f"expected one of the dataset's seeds ({ranges(study.seeds)}), got {each!r}.")
    return np.isin(study.algorithms, labels)[:, None] & np.isin(study.seeds, seeds)


def _read(study: Study, p: int, chosen: Mask, widths: Sequence[int], infeasible: bool) -> Iterator[_Rows]:
    """The chosen trials' rows, a few trials at a time, without the padding that other problems have caused."""
    names, point = ("front", "solutions", "constraint_values"), "point"
    if infeasible:
        names, point = (
            ("infeasible_front", "infeasible_solutions", "infeasible_constraints"),
            "infeasible_point",
        )
    for a, label in enumerate(study.algorithms):
        sizes = np.where(chosen[a], LEAST_VIOLATING if infeasible else study.array("n_points")[a, p], 0)
        every = np.flatnonzero(sizes)
        for start in range(0, len(every), _SEEDS_AT_ONCE):
            seeds = every[start : start + _SEEDS_AT_ONCE]
            size = int(sizes[seeds].max())
            blocks = [np.full((len(seeds), size, width), np.nan) for width in widths]
            for name, dim, block in zip(names, ("objective", "variable", "constraint"), blocks, strict=True):
                if block.size and (name in study.dataset or name == "front"):
                    at = {
                        "algorithm": a,
                        "problem": p,
                        "seed": seeds,
                        point: slice(size),
                        dim: slice(block.shape[2]),
                    }
                    stored = study.read(name, ["seed", point, dim], **at)
                    block[tuple(map(slice, stored.shape))] = stored
            filled = ~np.isnan(blocks[0]).any(2)
            f, x, g = (block[filled] for block in blocks)
            yield _Rows(
                f, x, g, np.full(len(f), label, object), np.array(study.seeds)[seeds].repeat(filled.sum(1))
            )


def _best(rows: _Rows, maximize: Mask) -> _Rows:
    """The non-dominated rows in lexicographic order. Different designs with equal objectives all stay."""
    f = np.where(maximize, -rows.f, rows.f) + 0.0
    place = {row.tobytes(): i for i, row in enumerate(f[nondominated(f)])}
    places = np.array([place.get(row.tobytes(), -1) for row in f], int)
    return rows.take(places.argsort(kind="stable")[np.count_nonzero(places < 0) :]).distinct()


def _variables(schema: Schema, x: Floats) -> Iterator[tuple[str, Any]]:
    """A row that another tool left without variables, or with none that fit the types, has missing values."""
    known = ~np.isnan(x).any(1)
    if schema.encoding:
        lower, upper, _ = schema.encoding.box()
        typed = [block.columns for block in schema.encoding.blocks if block.kind != "real"]
        for columns in typed:
            part = x[:, columns]
            known &= ((part >= lower[columns]) & (part <= upper[columns]) & (part == np.rint(part))).all(1)
    if known.any() or not len(x):
        for name, values in schema.columns(x[known]):
            column = pd.Series(values, np.flatnonzero(known), object if values.dtype == object else None)
            yield name, column.reindex(range(len(x)))


class _Columns:
    """A table's columns, from the variables to the constraints. One whose name is taken says in brackets what it is."""

    def __init__(
        self, rows: _Rows, schema: Schema, objectives: Sequence[str], with_constraints: bool
    ) -> None:
        self._rows = rows
        self._columns: dict[str, Any] = {}
        self._kinds: dict[str, list[str]] = {
            kind: [] for kind in ("variable", "objective", "constraint", "design")
        }
        for name, values in _variables(schema, rows.x):
            self.add(name, values, "variable")
        for name, values in zip(objectives, rows.f.T, strict=True):
            self.add(name, values, "objective")
        for name, values in zip(schema.constraints, rows.g.T, strict=True) if with_constraints else ():
            self.add(name, values, "constraint")

    def add(self, name: str, values: Any, kind: str = "design") -> str:
        while name in self._columns:
            name = f"{name} ({kind})"
        self._columns[name] = values
        self._kinds[kind].append(name)
        return name

    def table(self, best: Indices, maximize: Mask, feasible: bool) -> pd.DataFrame:
        """It ends with where each row came from, and with the knee of the rows `best`."""
        rows = self._rows
        self.add("algorithm", rows.algorithm)
        self.add("seed", rows.seed)
        is_knee = np.zeros(len(rows.f), bool)
        if len(best):
            is_knee[best[knee(np.where(maximize, -rows.f, rows.f)[best])]] = True
        flag = self.add("knee", is_knee)
        table = pd.DataFrame(self._columns)
        table.attrs = {f"{kind}s": self._kinds[kind] for kind in ("variable", "objective", "constraint")}
        table.attrs |= {"knee": flag, "feasible": feasible}
        return table


def _table(
    rows: _Rows, feasible: bool, schema: Schema, objectives: Sequence[str], maximize: Mask
) -> pd.DataFrame:
    columns = _Columns(rows, schema, objectives, not (len(rows.g) and np.isnan(rows.g).all()))
    if schema.constraints:
        columns.add("feasible", np.full(len(rows.f), feasible))
    if not feasible:
        excess = np.maximum(schema.excess(rows.g), 0)
        columns.add("violation", excess.sum(1))
        columns.add("violates", [", ".join(np.compress(row > 0, schema.constraints)) for row in excess])
    return columns.table(np.arange(len(rows.f) * feasible), maximize, feasible)


def _of_calls(
    found: Sequence[Call], widths: Sequence[int], schema: Schema, objectives: Sequence[str], maximize: Mask
) -> pd.DataFrame:
    rows, errors = _Rows.of_calls(found, widths), np.array([call.answer.error for call in found], object)
    is_feasible = (errors == "") & (schema.excess(rows.g) <= 0).all(1)
    columns = _Columns(rows, schema, objectives, with_constraints=True)
    if schema.constraints:
        columns.add("feasible", is_feasible)
    columns.add("error", errors)
    columns.add("seconds", np.array([call.answer.seconds for call in found]))
    columns.add("evaluation", np.array([call.place.evaluation for call in found], int))
    usable = np.flatnonzero(is_feasible)
    best = usable[nondominated(np.where(maximize, -rows.f, rows.f)[usable])]
    return columns.table(best, maximize, bool(len(usable)))
