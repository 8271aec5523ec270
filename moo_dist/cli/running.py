"""The commands that make things: `run` and `report`."""

from __future__ import annotations

import importlib
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from moo_dist.execution.loading import lasting
from moo_dist.inputs.errors import InputError
from moo_dist.inputs.ranges import ranges

if TYPE_CHECKING:
    from moo_dist.experiment.comparison import Changes

Store = Annotated[str, typer.Argument(metavar="STORE", help="A store: a path, or s3://BUCKET/NAME.")]


def run(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The experiment file.")],
    store: Annotated[
        str | None, typer.Option(help="Where results go. By default results/<FILE's stem>.zarr.")
    ] = None,
    workers: Annotated[
        int | None, typer.Option(min=1, max=4096, help="Local processes. By default one per core.")
    ] = None,
    scheduler: Annotated[
        str | None,
        typer.Option(
            "--scheduler", "--scheduler-file", metavar="ADDRESS", help="A Dask scheduler's address or file."
        ),
    ] = None,
    tls_ca_file: Annotated[Path | None, typer.Option(help="For tls://, the authority's certificate.")] = None,
    tls_cert: Annotated[Path | None, typer.Option(help="For tls://, the client's certificate.")] = None,
    tls_key: Annotated[Path | None, typer.Option(help="For tls://, the client's private key.")] = None,
    max_seeds: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Run only the first N seeds.")
    ] = None,
    retry_failed: Annotated[
        bool, typer.Option("--retry-failed", help="Run failed trials and calls again.")
    ] = False,
    redo: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PATTERN",
            help="Erase and recompute an algorithm, problem or indicator; * matches any text. May be repeated.",
        ),
    ] = None,
    redo_changed: Annotated[
        bool, typer.Option("--redo-changed", help="Redo the labels whose code or settings have changed.")
    ] = False,
    accept_edits: Annotated[
        bool, typer.Option("--accept-edits", help="Vouch that edits to your source files change no result.")
    ] = False,
    no_report: Annotated[bool, typer.Option("--no-report", help="Write no report at the end.")] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show the grid, and what would be run or erased.")
    ] = False,
) -> None:
    """Run an experiment's trials. Running again resumes."""
    with lasting():
        from moo_dist import api
        from moo_dist.execution.client.children import fork_server

    plan, default_store = api.prepare(file, max_seeds)  # Bad input is refused before the slow imports.
    store = str(default_store) if store is None else store
    try:
        with fork_server(not (scheduler or dry_run)) as start:
            with lasting():
                from moo_dist.cli import summaries
                from moo_dist.execution.client import cluster, runner
                from moo_dist.experiment.comparison import Resume, compare
                from moo_dist.store import access
                from moo_dist.store.contents import Contents

            resume = Resume(retry_failed, tuple(redo or ()), accept_edits, redo_changed)
            security = cluster.tls(tls_ca_file, tls_cert, tls_key)
            if security and not scheduler:
                raise InputError("the --tls options go with --scheduler.")
            if dry_run:
                cluster.check_target(scheduler, workers)
                runner.check(plan)
                _show(compare(plan, Contents(access.reading(store, may_be_blank=True)), resume), store)
                return
            failed = runner.execute(
                plan, store, resume, target=scheduler, workers=workers, security=security, start=start
            )
    except KeyboardInterrupt as interrupt:
        typer.echo(
            str(interrupt) or "Interrupted. Finished trials and calls are stored; run again to resume.",
            err=True,
        )
        raise typer.Exit(130) from None
    group = access.reading(store)
    summaries.score_table(group)
    summaries.cautions(group)
    summaries.failed_calls(Contents(group), err=True)
    summaries.failures(group, err=True)
    if not no_report:
        report(store)
    raise typer.Exit(1 if failed else 0)


def _show(changes: Changes, store: str) -> None:
    from moo_dist.cli import summaries
    from moo_dist.store.outcome import PENDING, tally

    plan, status = changes.plan, changes.status
    summaries.progress_table(status, [a.label for a in plan.algorithms], [p.label for p in plan.problems])
    pending = (status == PENDING).sum((0, 2)).tolist()
    evaluations = sum(count * entry.evaluations for count, entry in zip(pending, plan.problems, strict=True))
    typer.echo("\n{} algorithms x {} problems x {} seeds".format(*status.shape) + f" ({ranges(plan.seeds)})")
    typer.echo(tally(status))
    for line in filter(None, [changes.surplus, *changes.notices]):
        typer.echo(line)
    typer.echo(f"{sum(pending):,} to run ({evaluations:,} evaluations), into {store}")


def _selecting(what: str) -> Any:
    return typer.Option(
        metavar="PATTERN", help=f"Show only these {what}; * matches any text. May be repeated."
    )


def report(
    store: Store,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="By default <STORE's stem>-report.")] = None,
    baseline: Annotated[
        str | None, typer.Option(metavar="LABEL", help="The algorithm to test against. By default the first.")
    ] = None,
    table_width: Annotated[
        str | None,
        typer.Option(metavar="LENGTH", help="The widest LaTeX table, such as 8.5cm. By default 16.4cm."),
    ] = None,
    rope: Annotated[
        float | None,
        typer.Option(min=0, help="The difference that the Bayesian tests count as none. By default 0.01."),
    ] = None,
    algorithm: Annotated[list[str] | None, _selecting("algorithms")] = None,
    problem: Annotated[list[str] | None, _selecting("problems")] = None,
    indicator: Annotated[list[str] | None, _selecting("indicators")] = None,
    experiment: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Show only this experiment file's grid.")
    ] = None,
) -> None:
    """Write a store's tables, figures and page."""
    with lasting():
        from moo_dist import api

        for module in (
            "moo_dist.report.build",
            "moo_dist.store.dataset",
            "dask.array",
        ):  # xarray loads the last
            importlib.import_module(module)

    page = api.report(
        store,
        out,
        baseline=baseline,
        table_width=table_width,
        rope=rope,
        algorithm=algorithm or (),
        problem=problem or (),
        indicator=indicator or (),
        experiment=experiment,
    )
    typer.echo(f"Report: {page}")
