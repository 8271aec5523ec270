"""The time of the report, from command to exit, beside the first release's."""

import shutil
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pages
from first_release import python, trees
from timing import Effort, Line, Side, at_least, in_turns

import moo_dist as md

ALGORITHMS = "nsga2 smpso amalgam_khan gde3 spea2 mopso emcso mopso_cdr nsga3 moead"
PROBLEMS = (
    "zdt1 zdt3 dtlz2 zdt2 zdt4 zdt6 uf1 uf2 kursawe fonseca wfg1 wfg2 wfg4 wfg5 "
    "dtlz1 dtlz3 dtlz4 dtlz5 dtlz6 dtlz7"
)


def _report(store: Path, out: Path, tree: Path, earlier: Path | None, _repeat: int) -> None:
    shutil.rmtree(out, ignore_errors=True)
    if earlier:
        shutil.copytree(earlier, out)
    python("-m", "moo_dist", "report", store, "--out", out, tree=tree)


def _sides(store: Path, folder: str, repeats: int) -> list[Side]:
    """Today's and the first release's, after a command that leaves their byte code compiled."""
    for tree in trees().values():
        python("-c", "import moo_dist.report.build, moo_dist.cli", tree=tree)
    out = Path(folder, "out")
    return [Side(name, partial(_report, store, out, tree, None), repeats) for name, tree in trees().items()]


def quickstart(effort: Effort) -> Iterator[Line]:
    with tempfile.TemporaryDirectory() as folder:
        store = Path(folder, "quickstart.zarr")
        md.run(pages.ROOT / "experiments" / "quickstart.toml", store, max_seeds=effort.repeats(11))
        ours, release = _sides(store, folder, effort.repeats(3))
        in_turns(ours, release)
    yield at_least(["The quickstart's report", ours, release], release.seconds / ours.seconds, 3)


def large(effort: Effort) -> Iterator[Line]:
    """The store is kept for the next measurement."""
    algorithms, problems = ALGORITHMS.split()[: effort.size(10, 2)], PROBLEMS.split()[: effort.size(20, 2)]
    size = f"{len(algorithms)}x{len(problems)}x{effort.size(30)}"
    store = pages.ROOT / "results" / f"report-{size}.zarr"
    md.run(
        md.Experiment(algorithms=algorithms, problems=problems, seeds=effort.size(30), evaluations=5000),
        store,
    )
    with tempfile.TemporaryDirectory() as folder:
        ours, release = _sides(store, folder, 1)
        again = {}
        for kind, labels in ("problem", problems), ("algorithm", algorithms):
            earlier = md.report(store, Path(folder, kind), **{kind: labels[:-1]}).parent
            again[kind] = Side("", partial(_report, store, Path(folder, "out"), pages.ROOT, earlier), 1)
        in_turns(ours, release, *again.values())
    work = f"The report for {size.replace('x', ' × ')} trials"
    yield at_least([work, ours, release], release.seconds / ours.seconds, 4)
    for kind, side in again.items():
        yield at_least(
            [f"The same, after one {kind} is added", side, release], release.seconds / side.seconds, 8
        )
