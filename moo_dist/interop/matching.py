"""Finds imported runs' problem: one in the store, a built-in one, or one known only by them."""

import dataclasses
import warnings
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from moo_dist.core import Floats, Problem
from moo_dist.core.encoding import Encoding
from moo_dist.core.front import nondominated
from moo_dist.core.schema import Schema
from moo_dist.inputs.errors import InputError, InputWarning
from moo_dist.inputs.names import fold, match, suggest
from moo_dist.inputs.options import option_name
from moo_dist.inputs.settings import parameters
from moo_dist.inputs.text import FilePath
from moo_dist.interop.runs import Run
from moo_dist.interop.signs import dominated_share
from moo_dist.interop.variables import fitted
from moo_dist.problems import PROBLEMS, get_problem
from moo_dist.store import access
from moo_dist.store.location import Where

_NAME_IS_NO_INSTANCE = ("knapsack",)


def _unknown_function(x: Floats) -> Floats:
    raise InputError("this problem is known only from imported results, so it cannot be evaluated.")


def _described(label: str, n_var: int, n_obj: int, **more: Any) -> Problem:
    return Problem(label, _unknown_function, np.zeros(n_var), np.zeros(n_var), n_obj, **more)


class StoredProblem(NamedTuple):
    """The shape and directions of a problem that the store holds already, and its variables if they have names."""

    problem: Problem
    encoding: Encoding | None


def stored_problems(store: Where) -> dict[str, StoredProblem]:
    group = access.reading(store, may_be_blank=True)
    if group.is_blank:
        return {}
    columns = [
        group.labels("problem"),
        *(group.read(name).tolist() for name in ("n_var", "n_obj", "maximize", "objective_name")),
        group.read("problem_schema").tolist() if "problem_schema" in group else [""] * group.size("problem"),
    ]
    return {
        label: StoredProblem(
            _described(label, n_var, n_obj, maximize=flags[:n_obj], objectives=names[:n_obj]),
            Schema.parse(schema, 0).encoding,
        )
        for label, n_var, n_obj, flags, names, schema in zip(*columns, strict=True)
    }


def is_built_in(name: str) -> bool:
    return name in PROBLEMS and PROBLEMS.spelling(name) not in _NAME_IS_NO_INSTANCE


def known_n_obj(name: str | None, stored: Mapping[str, StoredProblem]) -> int | None:
    """A problem's number of objectives, if the store or its built-in definition fixes it."""
    if name is None:
        return None
    if label := match(name, stored, PROBLEMS.key):
        return stored[label].problem.n_obj
    if is_built_in(name) and "n_obj" not in parameters(PROBLEMS[name]):
        return get_problem(name).n_obj
    return None


def _agreed(what: str, values: Sequence[Any], runs: Sequence[Run]) -> Any:
    """The value that all the runs which have one share."""
    seen = {value: run.path for value, run in zip(values, runs, strict=True) if value}
    if len(seen) > 1:
        (first, one), (second, other) = list(seen.items())[:2]
        raise InputError(f"its runs differ in their {what}: {first} in {one}, and {second} in {other}.")
    return next(iter(seen), None)


def problem_for(
    label: str,
    runs: Sequence[Run],
    stored: StoredProblem | None,
    maximize: Sequence[int] | bool,
    reference: FilePath | None,
) -> tuple[Problem, list[Run]]:
    """The problem of `runs`, and the runs less any variables that do not fit it."""
    n_obj = _agreed(
        "numbers of objectives", [run.front.shape[1] or len(run.maximize or ()) for run in runs], runs
    )
    widths = {run.solutions.shape[1] for run in runs if run.solutions is not None}
    if n_obj == 1:
        raise InputError(
            f"expected points with two or more objectives, got one number per line in {runs[0].path}."
        )
    known = stored.problem if stored else None
    if known is None and is_built_in(label):
        known = _built_in(label, n_obj, max(widths, default=None))
    if known and n_obj not in (None, known.n_obj):
        raise InputError(
            f"expected {known.n_obj} objectives, got {n_obj} in {runs[0].path}; "
            f"if some columns are no objectives, name those that are with {option_name('objectives')}."
        )
    n_obj = known.n_obj if known else n_obj
    if n_obj is None:
        raise InputError("all of its runs are empty, so its number of objectives is unknown.")
    names = next((run.objectives[:n_obj] for run in runs if run.objectives), None)
    runs = [_in_order(_in_order(run, names), known.objectives if known else None) for run in runs]
    flags = _directions(maximize, _agreed("directions", [run.maximize for run in runs], runs), n_obj)
    if known and flags is not None and flags != tuple(known.maximize):
        raise InputError(
            f"it maximises {_numbers(known.maximize.tolist())}, and these runs {_numbers(flags)}."
        )
    if stored and reference is not None:
        raise InputError(f"the store already has its reference front; leave out {option_name('reference')}.")
    if known is None:
        problem = _described(label, max(widths, default=1), n_obj, maximize=flags or False, objectives=names)
        if reference is None and (hint := suggest(label, PROBLEMS, cutoff=0.85)):
            _warn(f"'{label}' is not built in, so its reference front is pooled from its runs.{hint}")
    else:
        problem = known
    runs = _in_own_signs(problem, runs)
    _warn_if_negated(problem, runs)
    if widths - {problem.n_var}:
        _warn(f"{label} has {problem.n_var} variables here; left out those of runs that have another number.")
        runs = [
            run
            if run.solutions is None or run.solutions.shape[1] == problem.n_var
            else dataclasses.replace(run, solutions=None)
            for run in runs
        ]
    runs = fitted(runs, stored.encoding if stored else problem._design_schema().encoding)
    if known and not stored:
        _compare(problem, runs)
    return problem.with_reference(reference), list(runs)


def _in_order(run: Run, names: Sequence[str] | None) -> Run:
    """`run` with its objectives in the order of `names`, if it has the same names in another."""
    own, wanted = [fold(name) for name in run.objectives or ()], [fold(name) for name in names or ()]
    if own == wanted or sorted(own) != sorted(set(wanted)) or run.front.shape[1] != len(own):
        return run
    order = [own.index(name) for name in wanted]
    moved: dict[str, Any] = {
        key: tuple(getattr(run, key)[i] for i in order)
        for key in ("objectives", "maximize", "columns")
        if getattr(run, key)
    }
    return dataclasses.replace(run, front=run.front[:, order], **moved)


def _in_own_signs(problem: Problem, runs: Sequence[Run]) -> list[Run]:
    """Undo the negation of maximised objectives by tools that only minimise, unless it was undone before.

    It was if more points are non-dominated that way, or as many and no maximised value is negative.
    """
    fronts = [run.front[np.isfinite(run.front).all(1)] for run in runs if run.negated and len(run.front)]
    if not fronts or not problem.maximize.any():
        return list(runs)
    signs = np.where(problem.maximize, -1, 1)
    as_negated, as_written = (sum(len(nondominated(front * by)) for front in fronts) for by in (1, signs))
    values = np.vstack(fronts)[:, problem.maximize]
    which = _numbers(problem.maximize.tolist())
    if (values > 0).any() and (as_written, (values >= 0).all()) > (as_negated, False):
        _warn(
            f"{problem.name}: {which} is taken as written, since its values do not look negated as the format has it."
        )
        return list(runs)
    note = f"Changed the sign of {which}, which the format holds negated"
    return [
        dataclasses.replace(run, front=run.front * signs + 0.0, notes=(*run.notes, note))
        if run.negated and len(run.front)
        else run
        for run in runs
    ]


def _warn_if_negated(problem: Problem, runs: Sequence[Run]) -> None:
    """A table's values are taken as written, though a tool that only minimises may have negated some."""
    signs = np.where(problem.maximize, -1, 1)
    for run in runs if problem.maximize.any() else ():
        if run.negated or run.maximize or len(run.front) < 2 or (run.front[:, problem.maximize] > 0).any():
            continue
        if dominated_share(run.front) == 0 < dominated_share(run.front * signs):
            _warn(
                f"{run.path}: {_numbers(problem.maximize.tolist())} is maximised and taken as written, but its values "
                "look negated: they form a front only with the other sign. If so, negate them and import again."
            )
            return


def _built_in(label: str, n_obj: int | None, n_var: int | None) -> Problem:
    sizes = {"n_obj": n_obj, "n_var": n_var}
    return get_problem(
        label, **{key: n for key, n in sizes.items() if n and key in parameters(PROBLEMS[label])}
    )


def _directions(
    asked: Sequence[int] | bool, written: tuple[bool, ...] | None, n_obj: int
) -> tuple[bool, ...] | None:
    if written is not None and len(written) != n_obj:
        raise InputError(f"expected {n_obj} directions, got {len(written)}.")
    if not asked:
        return written
    numbers = range(1, n_obj + 1)
    if asked is not True and not set(asked) <= set(numbers):
        raise InputError(f"expected objectives from 1 to {n_obj} to maximise, got {list(asked)}.")
    flags = tuple(asked is True or number in asked for number in numbers)
    if written not in (None, flags):
        raise InputError(
            f"its file maximises {_numbers(written or ())}, and {option_name('maximize')} {_numbers(flags)}."
        )
    return flags


def _numbers(flags: Sequence[bool]) -> str:
    return ", ".join(f"f{i + 1}" for i, flag in enumerate(flags) if flag) or "no objective"


def _compare(problem: Problem, runs: Sequence[Run]) -> None:
    """Tools share names more than definitions, and a run's variables show whether this one is shared."""
    run = next((run for run in runs if run.solutions is not None and len(run.front)), None)
    if run is None or run.solutions is None:
        return
    with np.errstate(all="ignore"):
        ours = problem.evaluate(run.solutions[:20])[0]
    if not np.allclose(ours, run.front[:20], rtol=1e-3, atol=1e-3, equal_nan=True):
        _warn(
            f"{run.path}: the built-in {problem.name} gives other objectives at these variables, "
            f"so its reference front may not fit; to score them apart, name another {option_name('problem')}."
        )


def _warn(note: str) -> None:
    warnings.warn(note, InputWarning, stacklevel=3)
