"""Runs a sample of stored trials again, to see whether they reproduce."""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from types import ModuleType
from typing import Any

import numpy as np

from moo_dist.algorithms import ALGORITHMS
from moo_dist.core import BuiltIn, Floats, Mask
from moo_dist.core.calls import CallRecord, Place, as_designs
from moo_dist.execution.errors import CallError
from moo_dist.execution.path import as_arrays
from moo_dist.execution.worker import isolation
from moo_dist.execution.worker.workload import Job, Workload, versions
from moo_dist.experiment.comparison import Resume, compare
from moo_dist.experiment.plan import Plan
from moo_dist.inputs.errors import InputError
from moo_dist.inputs.names import Catalogue
from moo_dist.inputs.settings import complete, parameters
from moo_dist.problems import PROBLEMS
from moo_dist.store import calls, layout, trials
from moo_dist.store.contents import Contents
from moo_dist.store.group import Group
from moo_dist.store.outcome import DONE, Trial
from moo_dist.store.records import Record
from moo_dist.usercode.sandbox import Sandbox


@dataclass(frozen=True)
class Replay:
    """`difference` is empty if the trial gave the same front and solutions, bit for bit."""

    trial: Trial
    difference: str


def rebuild(group: Group, plan: Plan | None) -> Workload:
    """A workload for each cell that can be run again: built-in ones from the store's record, the user's from `plan`."""
    jobs, algorithms = {}, {}
    own: set[Any] = set()
    stored = Contents(group)
    rows, columns = stored.origin.shape
    for p in range(columns):
        if (problem := _built_in(PROBLEMS, stored.problem_record(p))) is not None:
            settings = stored.problem_record(p).settings
            jobs[p] = Job.of(problem, settings["evaluations"], settings["max_points"])
    for a, p in np.ndindex(rows, columns):
        if (algorithm := _built_in(ALGORITHMS, stored.algorithm_record(a, p))) is not None:
            algorithms[a, p] = algorithm
    if plan is not None:
        changes = compare(plan, stored, Resume(accept_edits=True))
        entries = changes.algorithms()
        for p, entry in changes.problems().items():
            jobs[p] = Job.of(entry.problem, entry.evaluations, entry.max_points)
            algorithms |= {(a, p): each.on[entry.label] for a, each in entries.items()}
            own |= {(a, p) for a, each in entries.items() if each.is_own}
            own |= {p} if entry.is_own else set()
    cells = {(a, p): each for (a, p), each in algorithms.items() if p in jobs and a < rows and p < columns}
    return Workload(jobs, cells, (), frozenset(own))


def _built_in(catalogue: Catalogue, record: Record) -> Any:
    settings = record.settings
    if (
        record.sources
        or settings.keys() & {"source", "imported", "bounds"}
        or settings.get("name", "") not in catalogue
    ):
        return None
    factory = catalogue[settings["name"]]
    try:
        return factory(
            **complete("", factory, {key: settings[key] for key in parameters(factory) if key in settings})
        )
    except InputError:  # A setting named a file, of which the store has only the hash.
        return None


def candidates(group: Group, workload: Workload) -> tuple[Mask, int]:
    """The finished trials that `workload` can run again, and how many others were run here but cannot be."""
    ran = (group.read("status") == DONE) & (group.read("origin") == layout.RUN)[:, :, None]
    able = np.zeros_like(ran)
    for cell in workload.algorithms:
        able[cell] = ran[cell]
    return able, int((ran & ~able).sum())


def superseded(group: Group, workload: Workload, able: Mask) -> Mask:
    """Those `able` trials that came from a release in which their seed gave other random numbers."""
    found = np.zeros_like(able)
    for (a, p), algorithm in workload.algorithms.items():
        if isinstance(algorithm, BuiltIn) and (
            since := algorithm._stream_since(workload.jobs[p].problem.space)
        ):
            versions_then = group.read("versions", (a, p))
            for seed in np.flatnonzero(able[a, p]):
                found[a, p, seed] = _release(json.loads(versions_then[seed])["moo_dist"]) < _release(since)
    return found


def _release(version: str) -> list[int]:
    return [int(number) for number in version.split(".")[:2]]


def replay(
    group: Group, workload: Workload, modules: Sequence[ModuleType], able: Mask, size: int
) -> Iterator[Replay]:
    """Run a random `size` of the `able` trials, one from each algorithm and problem before a second from any."""
    places = np.random.default_rng().permutation(np.argwhere(able))
    _, first = np.unique(places[:, :2], axis=0, return_index=True)
    order = np.argsort(~np.isin(np.arange(len(places)), first), kind="stable")
    with closing(Sandbox(isolation.pack(workload, modules))) as sandbox:
        for trial in map(Trial._make, places[order[:size]].tolist()):
            seed = group.labels("seed")[trial.seed]
            answer = _from_record(group, trial) if workload.jobs[trial.problem].call_rules else None
            outcome = (
                isolation.run_in(sandbox, trial, seed, answer)
                if workload.has_own_code(trial)
                else workload.run(trial, seed)
            )
            yield Replay(trial, _difference(group, trial, outcome.values))


def _from_record(group: Group, trial: Trial) -> Callable[[int, Floats], Any]:
    """What answers an expensive trial without a call: its own part of the record."""
    record = CallRecord(calls.read(group, trial.problem), noisy=True)
    algorithm, seed = group.labels("algorithm")[trial.algorithm], group.labels("seed")[trial.seed]

    def answer(spent: int, x: Floats) -> Any:
        found = []
        for number, design in enumerate(as_designs(x), spent + 1):
            if (call := record.look_up(Place(algorithm, seed, number), design)) is None:
                return CallError(f"It leaves the record of its calls at evaluation {number:,}.")
            found.append(call)
        return as_arrays(found)

    return answer


def _difference(group: Group, trial: Trial, values: dict[str, Any]) -> str:
    if "error" in values:
        return f"it now fails with {values['error'].splitlines()[-1]}"
    for name in ("front", "solutions"):
        size, width = values[name].shape  # one row more shows a stored front that is longer
        stored = trials.unpad(group.read(name, (*trial, slice(size + 1), slice(width))))
        if not np.array_equal(stored, values[name]):
            then = str(group.read("versions", tuple(trial)))
            note = "" if then == versions() else f" (computed with {then}, now {versions()})"
            return f"its {name} came out differently{note}"
    return ""
