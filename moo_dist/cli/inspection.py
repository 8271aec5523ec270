"""The commands that look into a store: `status` and `verify`."""

from __future__ import annotations

from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from moo_dist.cli.running import Store

if TYPE_CHECKING:
    from moo_dist.experiment.plan import Plan
    from moo_dist.store.group import Group


def status(store: Store) -> None:
    """Show what is done, and failures by cause. Works during a run."""
    from moo_dist.cli import summaries
    from moo_dist.store import access
    from moo_dist.store.contents import Contents
    from moo_dist.store.outcome import tally

    group = access.reading(store)
    states = group.read("status")
    summaries.progress_table(states, group.labels("algorithm"), group.labels("problem"))
    typer.echo(f"\n{tally(states)}")
    stored = Contents(group, states)
    summaries.call_table(stored)
    summaries.cautions(group)
    summaries.failed_calls(stored)
    summaries.failures(group)


def verify(
    store: Store,
    repair: Annotated[
        bool, typer.Option("--repair", help="Mark damaged trials for the next run to recompute.")
    ] = False,
    sample: Annotated[int, typer.Option(min=0, metavar="N", help="How many trials to run again.")] = 5,
    experiment: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The experiment file, to rerun trials of your own code."),
    ] = None,
) -> None:
    """Check every chunk, and rerun a sample of trials."""

    from moo_dist import api
    from moo_dist.cli import summaries
    from moo_dist.store import access, damage
    from moo_dist.store.outcome import tally

    plan = None if experiment is None else api.prepare(experiment)[0]
    reader = access.reading(store)
    with access.writing(store) if repair else nullcontext(reader) as group:
        found = damage.find(group)
        for fault in found:
            typer.echo(f"{fault.what}. Trials affected: {int(fault.trials.sum()):,}")
            typer.echo("\n".join(summaries.name_trials(group, fault.trials, limit=None)))
        if found and repair:
            damage.repair(group, found)
            typer.echo("Repaired. Run the experiment again (or import again) to fill the gaps.")
            return
        if found:
            typer.echo(f"`moo-dist verify {store} --repair` marks these trials for recomputing.")
            raise typer.Exit(1)
        typer.echo(f"No damage. {tally(group.read('status'))}.")
        raise typer.Exit(0 if not sample or _reproduces(group, plan, sample) else 1)


def _reproduces(group: Group, plan: Plan | None, sample: int) -> bool:
    from moo_dist.execution.client import replay
    from moo_dist.store.layout import T

    workload = replay.rebuild(group, plan)
    able, unable = replay.candidates(group, workload)
    earlier = replay.superseded(group, workload, able)
    same = []
    for again in replay.replay(group, workload, plan.modules if plan else (), able & ~earlier, sample):
        name = "{} on {}, seed {}".format(
            *(group.labels(dim)[i] for dim, i in zip(T, again.trial, strict=True))
        )
        typer.echo(
            f"  {name}: " + (f"does not reproduce: {again.difference}" if again.difference else "reproduces")
        )
        same.append(not again.difference)
    if same:
        typer.echo(f"{sum(same)} of {len(same)} trials run again reproduce bit for bit.")
    if earlier.any():
        typer.echo(
            f"{int(earlier.sum()):,} trials came from an earlier release, which drew their random numbers in another "
            "order. They are sound, but this release cannot run them again to the same bits."
        )
    if unable:
        typer.echo(f"{unable:,} trials use your own code or files; to rerun those, pass --experiment FILE.")
    return all(same)
