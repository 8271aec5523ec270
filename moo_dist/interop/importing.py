"""Brings another tool's fronts into a store."""

import dataclasses
import os
import warnings
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from moo_dist.core.trial import Seed
from moo_dist.inputs import limits
from moo_dist.inputs.errors import InputError, InputWarning, Mistakes
from moo_dist.inputs.names import checked_label, fold, match, suggest
from moo_dist.inputs.options import either, option_name
from moo_dist.inputs.settings import check
from moo_dist.inputs.text import FilePath
from moo_dist.interop.account import account
from moo_dist.interop.choices import Choices, Columns, Entries
from moo_dist.interop.file_labels import with_labels
from moo_dist.interop.matching import is_built_in, known_n_obj, problem_for, stored_problems
from moo_dist.interop.reading import files_at, noted, read_runs
from moo_dist.interop.runs import Run
from moo_dist.problems import PROBLEMS
from moo_dist.store.imported import ImportedRun, add_imported, count_new
from moo_dist.store.location import Where


@dataclass(frozen=True)
class Imported:
    """How many `runs` were found for each algorithm and problem, and how many were `new`."""

    format: str
    runs: dict[tuple[str, str], int]
    new: int


def import_results(
    path: FilePath | Sequence[FilePath],
    store: Where,
    *,
    algorithm: str | None = None,
    problem: str | None = None,
    maximize: Sequence[int] | bool = False,
    reference: FilePath | None = None,
    entries: Entries | None = None,
    objectives: Columns | None = None,
    variables: Columns | None = None,
    constraints: Columns | None = None,
    dry_run: bool = False,
) -> Imported:
    """Add another tool's fronts, from files or folders, to `store`; score them, and print what was taken.

    The format is detected. `algorithm` and `problem` label the runs; where the files name several, they pick
    one. `maximize` is True or lists objectives, counted from 1. `reference` is a file with the true front.
    `objectives`, `variables` and `constraints` are a table's columns, as names or as numbers from 1: "7-10" or
    `["cost", "mass"]`. `entries` says whether several sets of points are "runs", "algorithms", "snapshots" of
    one run or all its "points". With `dry_run`, nothing is written.

    The result has the `format`, the number of `runs` for each algorithm and problem, and how many were `new`.
    """
    paths = [Path(each).expanduser() for each in ([path] if isinstance(path, str | os.PathLike) else path)]
    if maximize is not None and not isinstance(maximize, bool):
        maximize = check("maximize", maximize, tuple[int, ...])
    entries, stored = check("entries", entries, Entries | None), stored_problems(store)
    columns = objectives, variables, constraints
    choices = Choices(algorithm, problem, maximize, entries, *columns, known_n_obj(problem, stored))
    root, files = files_at(paths)
    runs, name = read_runs(root, files, choices)
    runs = with_labels(root, runs, choices)
    runs = _chosen(_chosen(runs, "algorithm", algorithm, fold), "problem", problem, PROBLEMS.key)
    by_problem: dict[str, list[Run]] = {}
    for run in runs:
        if run.problem is None:
            raise InputError(
                f"{run.path} does not say which problem it is of; name it with {option_name('problem')}."
            )
        given = checked_label(run.problem)
        label = match(given, stored, PROBLEMS.key) or (
            PROBLEMS.spelling(given) if is_built_in(given) else given
        )
        by_problem.setdefault(label, []).append(run)
    if reference is not None and len(by_problem) > 1:
        raise InputError(
            f"{option_name('reference')} is one problem's, and {root} holds several; "
            f"pick one with {option_name('problem')}."
        )
    problems, labelled, mistakes = {}, [], Mistakes()
    for label, group in by_problem.items():
        with mistakes.at(f"problem '{label}'"):
            problems[label], group = problem_for(label, group, stored.get(label), maximize, reference)
            labelled += _labelled(label, group)
    mistakes.raise_any()
    ready = [
        ImportedRun(
            run.algorithm or "", run.problem or "", run.seed or 0, run.front, run.solutions, run.runtime
        )
        for run in labelled
    ]
    counts = Counter((run.algorithm, run.problem) for run in ready)
    size = len({a for a, _ in counts}) * len(problems) * len({run.seed for run in labelled})
    if size > limits.TRIALS:
        raise InputError(
            f"{root}: its labels and seeds span {size:,} trials, and the limit is {limits.TRIALS:,}."
        )
    if invalid := sum(np.count_nonzero(~np.isfinite(run.front).all(1)) for run in labelled):
        warnings.warn(
            f"{root}: left out points that are not finite: {invalid:,}.", InputWarning, stacklevel=2
        )
    if (
        name == "Optuna"
        and maximize is False
        and not all(label in stored or is_built_in(label) for label in problems)
    ):
        warnings.warn(
            f"{root}: Optuna's table does not say which objectives were maximised, so all are minimised; "
            f"say which with {option_name('maximize')}, or {either('--maximize none', 'maximize=[]')}.",
            InputWarning,
            stacklevel=2,
        )
    new = count_new(store, ready, problems) if dry_run else add_imported(store, ready, problems, name)
    already = f"; {len(ready) - new:,} there already" if new < len(ready) else ""
    verb = "Would import" if dry_run else "Imported"
    lines = [*account(problems, labelled), f"{verb} {new:,} from the {name} format into {store}{already}."]
    print("\n".join(lines))
    return Imported(name, dict(counts), new)


def _chosen(runs: list[Run], kind: str, wanted: str | None, key: Callable[[str], str]) -> list[Run]:
    if wanted is None:
        return runs
    named = list(dict.fromkeys(getattr(run, kind) for run in runs if getattr(run, kind)))
    if len(named) > 1:
        found = match(wanted, named, key)
        if found is None:
            hint = suggest(wanted, named) or " To relabel one, import its own file or folder."
            raise InputError(
                f"expected {option_name(kind)} to pick one of {', '.join(named):.300}, got '{wanted}'.{hint}"
            )
        picked = [run for run in runs if getattr(run, kind) == found]
        runs = noted(picked, f"{kind.capitalize()}s", [name for name in named if name != found])
    return [dataclasses.replace(run, **{kind: wanted}) for run in runs]  # type: ignore[arg-type]


def _labelled(problem: str, runs: Sequence[Run]) -> list[Run]:
    """Runs with no seed are numbered from 1."""
    counted: Counter[str] = Counter()
    labelled = []
    for run in runs:
        algorithm = checked_label(run.algorithm or "")
        counted[algorithm] += run.seed is None
        seed = counted[algorithm] if run.seed is None else check("seed", run.seed, Seed)
        labelled.append(dataclasses.replace(run, algorithm=algorithm, problem=problem, seed=seed))
    return labelled
