"""Runs whatever a plan still needs, from opening the store to scoring it."""

import hashlib
import random
import shlex
import socket
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from distributed import Client, Security

from moo_dist.core.calls import CallRecord
from moo_dist.execution.client import cluster
from moo_dist.execution.client.backlog import Backlog, Cell
from moo_dist.execution.client.broker import Broker
from moo_dist.execution.client.children import StartMethod
from moo_dist.execution.client.committer import Committer
from moo_dist.execution.client.dispatch import Dispatcher
from moo_dist.execution.client.progress import Meter, say
from moo_dist.execution.client.requests import Requests
from moo_dist.execution.client.roster import Roster
from moo_dist.execution.errors import ClusterError
from moo_dist.execution.worker import isolation
from moo_dist.execution.worker.workload import Job, Workload
from moo_dist.experiment.comparison import Changes, Resume, compare
from moo_dist.experiment.plan import Plan
from moo_dist.indicators import Scorer
from moo_dist.inputs.errors import InputError
from moo_dist.inputs.options import either
from moo_dist.store import access, calls, descriptions, layout, scores
from moo_dist.store.contents import Contents
from moo_dist.store.group import Group
from moo_dist.store.location import Where
from moo_dist.store.outcome import DONE, FAILED, Trial
from moo_dist.store.revision import revise
from moo_dist.usercode import packing, shipment
from moo_dist.usercode.digests import Fingerprint


def check(plan: Plan) -> None:
    """Refuse a plan whose code cannot reach a worker."""
    if shipment.is_installing():
        raise InputError("a file that a worker imports cannot start an experiment there.")
    entries: dict[str, Any] = {
        f"problem '{each.label}'": each.problem for each in plan.problems if each.is_own
    }
    entries |= {f"algorithm '{each.label}'": dict(each.on) for each in plan.algorithms if each.is_own}
    entries |= {f"indicator '{each.indicator.name}'": each.indicator for each in plan.indicators}
    packing.pack(entries, plan.modules)


def execute(
    plan: Plan,
    store: Where,
    resume: Resume,
    *,
    target: Any = None,
    workers: int | None = None,
    security: Security | None = None,
    start: StartMethod = "spawn",
) -> int:
    """Bring the store up to date with the plan, and return how many of the plan's trials it holds as failed.

    `target` is a Dask client, cluster, address or scheduler file; with none, `workers` local ones are started.
    """
    cluster.check_target(target, workers)
    check(plan)
    own = [entry.indicator for entry in plan.indicators]
    with access.writing(store) as group:
        changes = compare(plan, Contents(group), resume)
        for line in changes.notices:
            say(line)
        revise(group, changes.revision)
        trials, status = changes.trials(), changes.status
        if trials:
            say(f"{len(trials):,} of {status.size:,} trials to run, into {store}")
            for line in frozen_noise(plan):
                say(f"warning: {line}")
            workload = make_workload(group, changes, {trial[:2] for trial in trials})
            requests = make_requests(group, workload, trials, resume.retry_failed)
            with cluster.connected(target, workers, security, start) as client:
                payload = isolation.pack(workload, plan.modules)
                _run(client, group, payload, trials, workload, requests)
        else:
            say(f"Nothing to run: {store} already holds all {status.size:,} trials.")
        warnings: list[str] = []
        scores.refresh(group, own, warnings.append)
        for warning in list(dict.fromkeys(warnings))[:5]:
            say(f"warning: {warning}")
        if changes.surplus:
            say(narrowing(changes, store))
        return int((group.read("status")[np.ix_(*changes.positions)] == FAILED).sum())


def frozen_noise(plan: Plan) -> Iterator[str]:
    """Names the noisy problems that would draw the same noise in every call."""
    for entry in plan.problems:
        if (rules := entry.problem._call_rules) and rules.noisy:
            fingerprint = Fingerprint()
            with suppress(RecursionError):
                fingerprint.of(entry.problem.function)
            held = fingerprint.met(np.random.Generator, np.random.RandomState, random.Random)
            if any(each not in shipment.GENERATORS for each in held):
                yield (
                    f"problem '{entry.label}' holds a random generator. Every call starts from a copy of it, and "
                    "draws the same numbers. Draw from np.random, or make the generator inside the function."
                )


def narrowing(changes: Changes, store: Where) -> str:
    """Says that the store's report shows more than the experiment, and how to have less."""
    file = changes.plan.file
    command = shlex.join(["moo-dist", "report", str(store), "--experiment", file])
    call = f"md.report({str(store)!r}, experiment={repr(file) if file else '...'})"
    return (
        f"{changes.surplus} Its report shows all. For this experiment's grid alone: {either(command, call)}"
    )


def make_workload(group: Group, changes: Changes, cells: Iterable[Cell]) -> Workload:
    """What a worker needs for those `cells` of the revised store. Scores use the stored references."""
    plan, algorithms, problems = changes.plan, changes.algorithms(), changes.problems()
    chosen = {(a, p): algorithms[a].on[problems[p].label] for a, p in cells}
    pooled = group.read("reference_origin") == "pooled"
    jobs = {}
    for p in {p for _, p in chosen}:
        entry = problems[p]
        scorer = (
            None
            if pooled[p]
            else Scorer(descriptions.read_reference(group, p), **descriptions.scale(group, p))
        )
        jobs[p] = Job.of(entry.problem, entry.evaluations, entry.max_points, entry.timeout, scorer)
    own: list[Any] = [p for p in jobs if problems[p].is_own]
    own += [cell for cell in chosen if algorithms[cell[0]].is_own]
    own += [entry.indicator.name for entry in plan.indicators if entry.sources]
    indicators = scores.available(group, [entry.indicator for entry in plan.indicators])
    return Workload(jobs, chosen, indicators, frozenset(own))


def make_requests(group: Group, workload: Workload, trials: Sequence[Trial], retry_failed: bool) -> Requests:
    """What answers the expensive ones among the `trials`, from the stored calls less those to be made again."""
    records, budgets = {}, {}
    for p, job in workload.jobs.items():
        if job.call_rules:
            kept = (call for call in calls.read(group, p) if not (retry_failed and call.answer.error))
            records[p], budgets[p] = CallRecord(kept, job.call_rules.noisy), job.evaluations
    return Requests([each for each in trials if each.problem in records], records, budgets, _labels(group))


def _labels(group: Group) -> dict[str, list[Any]]:
    return {dimension: group.labels(dimension) for dimension in layout.T}


def _known_costs(group: Group) -> dict[Cell, float]:
    runtime = group.read("runtime")
    timed = (group.read("status") == DONE) & np.isfinite(runtime)
    return {(a, p): float(runtime[a, p, timed[a, p]].mean()) for a, p in np.argwhere(timed.any(2)).tolist()}


def _run(
    client: Client,
    group: Group,
    payload: bytes,
    trials: Sequence[Trial],
    workload: Workload,
    requests: Requests,
) -> None:
    # Named after the store, what a killed run left on the scheduler is replaced by the run that resumes it.
    name = (
        "moo-dist-" + hashlib.sha256(f"{socket.gethostname()} {group.location.url}".encode()).hexdigest()[:12]
    )
    run_id = str(uuid.uuid4().int % 10**12)
    labels = _labels(group)
    budgets = {p: job.evaluations for p, job in workload.jobs.items()}
    backlog = Backlog(
        (each for each in trials if each.problem not in requests.records), _known_costs(group), budgets
    )
    expensive = [each for each in trials if each.problem in requests.records]
    try:
        say(f"Dashboard: {client.dashboard_link}")
        client.set_metadata(name, (run_id, payload))
        roster = Roster(client, name, run_id)
    except OSError as error:
        raise ClusterError(f"The cluster was lost before any trial began: {error}.") from error
    try:
        with (
            roster,
            Meter(len(trials), requests.counts) as meter,
            Committer(group) as committer,
            Broker(client, name, run_id, labels["problem"], requests, committer) as broker,
        ):
            Dispatcher(client, name, run_id, labels, backlog, committer, expensive, broker).run(roster, meter)
    finally:
        with suppress(OSError):
            if client.status == "running":
                client.sync(lambda: client.set_metadata(name, (None, None)), callback_timeout=5)
