"""The functions of `moo_dist` that join its layers. Heavy libraries are imported by the function that needs them."""

from __future__ import annotations

import os
import sys
import unicodedata
import warnings
from collections.abc import Collection, Iterable
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from moo_dist import algorithms, problems
from moo_dist.core import Algorithm, Problem, Result, run_trial
from moo_dist.core.problem import advise_of_binary
from moo_dist.core.randomness import seeded_globals
from moo_dist.core.trial import Budget, Seed
from moo_dist.inputs.errors import InputError, InputWarning
from moo_dist.inputs.settings import Count, check
from moo_dist.interop import foreign

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

    from moo_dist.experiment import Experiment
    from moo_dist.experiment.plan import Plan

Where = str | os.PathLike[str]
_CATALOGUES = ("moo_dist.problems.", "moo_dist.algorithms.")


def get_problem(name: str, /, **settings: Any) -> Problem:
    """The problem called `name`, at its usual size except for the settings given. `moo-dist list` shows all."""
    return foreign.problem(name, **settings) or problems.get_problem(name, **settings)


def get_algorithm(name: str, /, **settings: Any) -> Algorithm:
    """The algorithm called `name`, with its default settings except for those given. `moo-dist list` shows all."""
    return foreign.algorithm(name, **settings) or algorithms.get_algorithm(name, **settings)


def minimize(
    problem: Problem | str,
    algorithm: Algorithm | str,
    evaluations: int,
    seed: int = 1,
    *,
    max_points: int | None = None,
) -> Result:
    """Run one trial here and now. The result is, bit for bit, what a store holds for the same trial.

    It has `front`, `solutions`, `evaluations`, `n_invalid` (evaluations that gave a non-finite value) and
    `least_violation`. `max_points` keeps an evenly spread subset of a larger front. While your own code runs,
    `np.random` and `random` are seeded from `seed`; afterwards they are as they were.

    An expensive problem's calls are made one after the other, and are recorded only in the result.
    """
    made = get_problem(problem) if isinstance(problem, str) else foreign.problem(problem) or problem
    if not isinstance(made, Problem):
        raise InputError(f"expected a problem's name or an md.Problem, got {problem!r:.80}.")
    optimiser = (
        get_algorithm(algorithm) if isinstance(algorithm, str) else foreign.algorithm(algorithm) or algorithm
    )
    code = getattr(made.function, "func", made.function), type(optimiser)
    built_in = all(str(getattr(part, "__module__", "")).startswith(_CATALOGUES) for part in code)
    built_in = built_in and made._repair_function is None
    advise_of_binary(made)
    name = algorithm if isinstance(algorithm, str) else type(optimiser).__name__
    with ExitStack() as stack:
        caller = None
        if not built_in:
            stack.enter_context(seeded_globals(check("seed", seed, Seed)))
        if made._call_rules:
            from moo_dist.execution.in_turn import in_turn

            trial = name, check("seed", seed, Seed), check("evaluations", evaluations, Budget)
            caller = stack.enter_context(in_turn(made, *trial))
        result = run_trial(made, optimiser, evaluations, seed, max_points=max_points, caller=caller)
    for message in result.warnings:
        warnings.warn(message, InputWarning, stacklevel=2)
    origin = result.origin and replace(result.origin, algorithm=name)
    return replace(result, origin=origin, calls=tuple(caller.path.calls.values()) if caller else ())


def designs(
    source: Result | xr.Dataset | Where,
    problem: str | None = None,
    algorithm: str | Collection[str] | None = None,
    seed: int | Collection[int] | None = None,
    evaluated: bool = False,
) -> pd.DataFrame:
    """A table with a row for each non-dominated design of a result, or of a problem's trials in a dataset or store.

    The columns are the variables as you wrote them, the objectives, the constraints, the `algorithm` and the `seed`
    that first found the design, and `knee`, which is true for one balanced design whatever the units. `algorithm`
    and `seed` each take one or several, and by default all are pooled.

    If no design is feasible, the rows are the least violating ones. `feasible` is then false, `violation` is the
    total, and `violates` names the constraints that are broken.

    An expensive problem's trials that are not finished count with the calls that they have made. With
    `evaluated=True`, the table has a row for every recorded call, with its `evaluation`, `seconds` and `error`.
    """
    from moo_dist.analysis.designs import of_result, of_study

    evaluated = check("evaluated", evaluated, bool)
    if isinstance(source, Result):
        if (problem, algorithm, seed) != (None, None, None):
            raise InputError("a result is one trial, so it takes no 'problem', 'algorithm' or 'seed'.")
        return of_result(source, evaluated)
    return of_study(
        load(source) if isinstance(source, str | os.PathLike) else source, problem, algorithm, seed, evaluated
    )


def run(
    experiment: Experiment | Where,
    store: Where | None = None,
    *,
    client: Any = None,
    workers: int | None = None,
    max_seeds: int | None = None,
    retry_failed: bool = False,
    redo: str | Collection[str] = (),
    redo_changed: bool = False,
    accept_edits: bool = False,
) -> xr.Dataset:
    """Run the trials of an experiment (a file or an `Experiment`) that `store` lacks, and return its dataset.

    `client` is a Dask client, a cluster object, a scheduler's address or its file. With none, a local cluster of
    `workers` processes is started, by default one per core. A trial that raises is stored as failed.
    The other arguments are the flags of `moo-dist run`.
    """
    from moo_dist.execution.client.children import fork_server
    from moo_dist.experiment.comparison import Resume

    workers = check("workers", workers, Count | None)
    plan, default_store = prepare(experiment, max_seeds)
    store = default_store if store is None else store
    resume = Resume(retry_failed, _patterns("redo", redo), accept_edits, redo_changed)
    with fork_server(client is None) as start:
        from moo_dist.execution.client.runner import execute

        execute(plan, store, resume, target=client, workers=workers, start=start)
    return load(store)


def _patterns(name: str, given: Any) -> tuple[str, ...]:
    """One pattern of labels, or a collection of them."""
    found = tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else (given,)
    if not all(isinstance(each, str) for each in found):
        raise InputError(
            f"'{name}' must be a label, a pattern with *, or a list of those, got {given!r:.80}."
        )
    return tuple(unicodedata.normalize("NFC", each) for each in found)


def prepare(experiment: Experiment | Where, max_seeds: int | None = None) -> tuple[Plan, Path]:
    """An experiment's checked plan, and its default store."""
    from moo_dist.experiment import Experiment, make_plan

    if isinstance(experiment, str | os.PathLike):
        experiment = Experiment.from_file(experiment)
    if not isinstance(experiment, Experiment):
        raise InputError(f"expected an experiment file or an md.Experiment, got {experiment!r:.80}.")
    plan = make_plan(experiment, max_seeds=max_seeds, foreign=foreign)
    return plan, Path("results", f"{plan.name or 'experiment'}.zarr")


def load(store: Where) -> xr.Dataset:
    """The dataset in a store: a path or an `s3://` address. It is read lazily, and may be opened during a run."""
    from moo_dist.store import dataset

    return dataset.load(store)


def report(
    store: Where | xr.Dataset,
    out: Where | None = None,
    *,
    baseline: str | None = None,
    table_width: str | None = None,
    rope: float | None = None,
    algorithm: str | Collection[str] = (),
    problem: str | Collection[str] = (),
    indicator: str | Collection[str] = (),
    experiment: Experiment | Where | None = None,
) -> Path:
    """Write the tables, figures and page of a store or a dataset into the folder `out`, and return the page's path.

    For `results/study.zarr` the folder is by default `results/study-report`; for a dataset it is `report`.
    Every algorithm is tested against `baseline`, by default the first. No LaTeX table is wider than `table_width`,
    such as "8.5cm". `rope` is the region of equivalence of the Bayesian tests.

    `algorithm`, `problem` and `indicator` take labels or patterns with `*`, and only those are shown, in that order.
    With an `experiment`, only its grid is shown.
    """
    from moo_dist.report import write_report
    from moo_dist.report.selection import select

    given = {"algorithm": algorithm, "problem": problem, "indicator": indicator}
    patterns = {kind: _patterns(kind, each) for kind, each in given.items()}
    plan = None if experiment is None else prepare(experiment)[0]
    if isinstance(store, str | os.PathLike):
        dataset, out = load(store), out or _report_folder(store)
    else:
        dataset, out = store, out or "report"
    if plan or any(patterns.values()):
        dataset = select(dataset, patterns, plan)
    if plan and isinstance(store, str | os.PathLike):
        _warn_of_changes(plan, store)
    return write_report(dataset, Path(out), baseline=baseline, table_width=table_width, rope=rope)


def _warn_of_changes(plan: Plan, store: Where) -> None:
    from moo_dist.experiment.comparison import changed
    from moo_dist.store import access
    from moo_dist.store.contents import Contents

    for each in changed(plan, Contents(access.reading(store))):
        message = (
            f"the report shows the stored {each.kind} '{each.label}', not the experiment's: {each.words}."
        )
        warnings.warn(message, InputWarning, stacklevel=3)


def _report_folder(store: Where) -> Path:
    path = Path("results", Path(store).name) if "://" in os.fspath(store) else Path(store).expanduser()
    path = path.resolve() if path.name in ("", "..") else path
    return path.with_name(f"{path.name.removesuffix('.zarr')}-report")


def rename(store: Where, old: str, new: str, *, kind: str | None = None) -> None:
    """Give a label of a store another name, and keep its results. `old` may also be the name of a sweep.

    `kind` is "algorithm", "problem" or "indicator", and is needed only if `old` names more than one of those.
    """
    from moo_dist.curation.rename import rename

    print(*rename(store, old, new, kind), sep="\n", file=sys.stderr)


def remove(store: Where, label: str, *, yes: bool = False, kind: str | None = None) -> None:
    """Take a label, or all that match a pattern with `*`, out of a store with their results.

    It lists what would go and asks first, unless `yes` is true. `kind` is as for `rename`.
    """
    from moo_dist.curation.remove import remove

    print(*remove(store, label, kind, yes), sep="\n", file=sys.stderr)


def merge(
    stores: Iterable[Where], store: Where, *, accept_edits: bool = False, keep_first: bool = False
) -> xr.Dataset:
    """Join `stores` in `store`, which may be new or one of them, and return its dataset. No trial is run.

    The result equals one run of them all. The other arguments are the flags of `moo-dist merge`.
    """
    from moo_dist.curation.merge import merge

    if isinstance(stores, str) or not isinstance(stores, Iterable):
        raise InputError(f"expected a list of the stores to merge, and then where to, got {stores!r:.80}.")
    lines = merge(list(stores), store, accept_edits=accept_edits, keep_first=keep_first)
    print(*lines, sep="\n", file=sys.stderr)
    return load(store)
