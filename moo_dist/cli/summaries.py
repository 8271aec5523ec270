"""What the commands say about a store."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import typer

from moo_dist.cli.text import table
from moo_dist.core import Floats, Mask
from moo_dist.core.calls import Call, latest
from moo_dist.execution import tracebacks
from moo_dist.indicators.digits import number, relative_error
from moo_dist.indicators.samples import STATISTICS
from moo_dist.inputs.ranges import ranges
from moo_dist.inputs.words import counted, plural
from moo_dist.store import calls
from moo_dist.store.contents import Contents
from moo_dist.store.group import Group
from moo_dist.store.outcome import DONE, FAILED, PENDING

_LINES = 12


def progress_table(status: Any, algorithms: Sequence[str], problems: Sequence[str]) -> None:
    table(
        ["algorithm", "problem", "done", "failed", "pending"],
        (
            [algorithm, problem, *((status[a, p] == state).sum() for state in (DONE, FAILED, PENDING))]
            for a, algorithm in enumerate(algorithms)
            for p, problem in enumerate(problems)
        ),
    )


def call_table(stored: Contents) -> None:
    """How far each algorithm is with the calls of each expensive problem, if the store has any."""
    rows = []
    for p, record in stored.calls.items():
        budget = stored.problem_record(p).settings.get("evaluations", 0)
        for algorithm in stored.labels[0]:
            own = [call for call in record if call.place.algorithm == algorithm]
            counting = [call for call in latest(own) if call.place.evaluation <= budget]
            seconds = [call.answer.seconds for call in own if not call.reused]
            answered = f"{len(counting):,}/{budget * len(stored.labels[2]):,}"
            failed = len(_failed(own))
            median = f"{np.median(seconds):.3g}" if seconds else "-"
            rows.append([algorithm, stored.labels[1][p], answered, len(seconds), failed, median])
    if rows:
        typer.echo()
        table(["algorithm", "problem", "evaluations", "calls made", "calls failed", "median seconds"], rows)


def _failed(record: Sequence[Call]) -> list[Call]:
    """The calls that were made and failed, unless they have been made again since."""
    last = {(call.place, call.design): call for call in record}
    return [call for call in last.values() if call.answer.error and not call.reused]


def failed_calls(stored: Contents, *, err: bool = False) -> None:
    """Failed calls, grouped by cause."""
    causes = defaultdict(list)
    for p, record in stored.calls.items():
        for call in _failed(record):
            message = call.answer.error.partition("\n")[0]
            causes[stored.labels[1][p], _without_numbers(message)].append(message)
    for (problem, _), messages in sorted(causes.items(), key=lambda item: -len(item[1]))[:_LINES]:
        typer.echo(f"\n{counted(len(messages), 'call')} of {problem} failed: {messages[0]}", err=err)
    if causes:
        typer.echo(
            "\n`md.designs(..., evaluated=True)` lists them. `run --retry-failed` makes them again.", err=err
        )


def _without_numbers(message: str) -> str:
    return re.sub(r"[-+]?\d[\d.,e+-]*", "#", message)


def score_table(group: Group) -> None:
    """The median (IQR) of `hv` and `igd_plus` for each algorithm and problem that has results."""
    done = group.read("status") == DONE
    scores = {name: group.read(name) for name in ("hv", "igd_plus")}
    recorded = (
        group.read("hv_estimate_error") if "hv_estimate_error" in group else np.full(done.shape, np.nan)
    )
    errors = {"hv": scores["hv"] * relative_error(scores["hv"], recorded, group.read("hv_approximate"))}
    errors["igd_plus"] = np.zeros(done.shape)
    table(
        ["problem", "algorithm", "trials", *(f"{name} median (IQR)" for name in scores)],
        (
            [
                problem,
                algorithm,
                done[a, p].sum(),
                *(
                    _centre(scores[name][a, p, done[a, p]], errors[name][a, p, done[a, p]].max())
                    for name in scores
                ),
            ]
            for p, problem in enumerate(group.labels("problem"))
            for a, algorithm in enumerate(group.labels("algorithm"))
            if done[a, p].any()
        ),
    )


def _centre(sample: Floats, error: float) -> str:
    median, iqr = (float(STATISTICS[name](sample)) for name in ("median", "iqr"))
    if error > 0:
        return f"{number(median, 4, error)} ({number(iqr, 2, error)})"
    return f"{median:#.4g} ({'-' if np.isnan(iqr) else format(iqr, '.2g')})"


def name_trials(group: Group, chosen: Mask, limit: int | None = _LINES) -> list[str]:
    """One line for each algorithm and problem among the chosen trials."""
    algorithms, problems, seeds = group.labels("algorithm"), group.labels("problem"), group.labels("seed")
    cells = np.argwhere(chosen.any(2)).tolist()
    lines = [
        f"  {algorithms[a]} on {problems[p]}, {plural(chosen[a, p].sum(), 'seed')} "
        + ranges(seeds[s] for s in np.flatnonzero(chosen[a, p]))
        for a, p in cells[:limit]
    ]
    return lines + [f"  ... and {len(cells) - len(lines):,} more"] * (len(cells) > len(lines))


def failures(group: Group, *, err: bool = False) -> None:
    """Failed trials, grouped by cause: the same exception from the same line, whatever numbers it quotes."""
    failed = np.argwhere(group.read("status") == FAILED).tolist()
    if not failed:
        return
    errors = group.read("error")
    causes = defaultdict(list)
    for place in map(tuple, failed):
        cause = tracebacks.cause(errors[place])
        causes[_without_numbers(cause.exception), cause.line].append(place)
    for places in sorted(causes.values(), key=len, reverse=True)[:_LINES]:
        chosen = np.zeros(group["status"].shape, bool)
        chosen[tuple(np.transpose(places))] = True
        cause = tracebacks.cause(errors[places[0]])
        lines = [f"\n{len(places):,} failed: {cause.exception}", *[f"  at {cause.line}"] * bool(cause.line)]
        typer.echo("\n".join([*lines, *name_trials(group, chosen)]), err=err)
    if len(causes) > _LINES:
        typer.echo(f"\n... and {len(causes) - _LINES:,} rarer causes.", err=err)
    typer.echo("\nThe dataset's `error` holds each traceback. `run --retry-failed` runs them again.", err=err)


def cautions(group: Group) -> None:
    """Warn of finished trials that met non-finite values, or found no feasible point."""
    done = group.read("status") == DONE
    invalid = np.where(done, group.read("n_invalid"), 0)
    invalid[:, calls.problems(group)] = 0  # Those are told of as failed calls.
    if invalid.any():
        typer.echo(
            f"warning: {invalid.sum():,} evaluations in {np.count_nonzero(invalid):,} trials gave non-finite "
            "values, and were discarded (see `n_invalid`).",
            err=True,
        )
    if empty := int((done & (group.read("n_points") == 0)).sum()):
        typer.echo(
            f"warning: {empty:,} trials ended with no feasible point (`md.designs` shows the nearest).",
            err=True,
        )
