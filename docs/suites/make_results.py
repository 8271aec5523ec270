"""Writes docs/suites/results.md from the stores of the four protocols, in results/.

From the repository's root, run each packaged file where it lies, and then this script:

    moo-dist run moo_dist/experiment/protocols/constraints.toml --no-report    # and the other three
    python -m docs.suites.make_results

The settings that the page states are read from the stores, and not from the files.
"""

import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import pandas as pd
import xarray as xr

import moo_dist as md
from docs.papers.tables import bold, markdown, number
from docs.studies import load
from experiments.benchmarks import pages
from moo_dist.algorithms import ALGORITHMS
from moo_dist.analysis.configurations import spelt
from moo_dist.analysis.losses import median_losses
from moo_dist.analysis.study import Study
from moo_dist.cli.starting import PROTOCOLS
from moo_dist.inputs.settings import parameters
from moo_dist.inputs.sweeps import split_label
from moo_dist.inputs.words import counted, listing
from moo_dist.report import fidelity, tables
from moo_dist.report.table import Cell
from moo_dist.store.records import Record
from moo_dist.usercode.digests import plain

FOLDER = "moo_dist/experiment/protocols"
FILES = {name: pages.ROOT / FOLDER / f"{name}.toml" for name in PROTOCOLS}
SPECIALISTS = [
    ("constraints", "lircmop*", "ccmo"),
    ("constraints", "lircmop*", "pps"),
    ("large-scale", "lsmop*", "lmocso"),
]
"""A protocol, a suite in it, and an algorithm that was made for such problems and so should beat NSGA-II."""


def groups(problems: Iterable[str]) -> dict[str, list[str]]:
    """The problems by suite and swept values, under names such as `maf*[n_obj=5]`."""
    found: dict[str, list[str]] = {}
    for label in problems:
        base = split_label(label)[0]
        found.setdefault(re.sub(r"\d+", "*", base) + label.removeprefix(base), []).append(label)
    return found


def tally(marks: Iterable[str]) -> str:
    """Wins, ties and losses, or a dash if nothing could be tested."""
    tested = [mark for mark in marks if mark]
    return " / ".join(str(tested.count(mark)) for mark in "+=-") if tested else "–"


def specialists(stores: Mapping[str, xr.Dataset]) -> str:
    rows = []
    for protocol, suite, algorithm in SPECIALISTS:
        study = Study(stores[protocol])
        marks = md.analysis.compare(study, "nsga2").mark.xs(algorithm, level="algorithm")
        medians = median_losses(study, "igd_plus")
        for name, problems in groups(study.problems).items():
            if split_label(name)[0] == suite:
                own, rival = (medians.loc[problems, each] for each in (algorithm, "nsga2"))
                factor = (rival / own).mask(rival == own, 1).median()
                tallies = (tally(marks[indicator][problems]) for indicator in ("igd_plus", "hv"))
                rows.append([f"`{algorithm}`", f"`{name}`", *tallies, number(factor)])
    header = ["against `nsga2`", "problems", "`igd_plus`: wins / ties / losses", "`hv`: the same", "factor"]
    return pages.table(header, rows)


def _span(values: Iterable[int]) -> str:
    least, most = min(values := list(values)), max(values)
    return f"{least:,}" if least == most else f"{least:,} to {most:,}"


def _settings(texts: xr.DataArray) -> list[Mapping[str, Any]]:
    return [Record.parse(str(text)).settings for text in texts.values.ravel()]


def sizes(ds: xr.Dataset) -> str:
    rows = []
    for name, problems in groups(ds.problem.values.tolist()).items():
        part = ds.sel(problem=problems)
        settings = _settings(part.problem_settings)
        n_obj, n_var, budget = (
            _span(each[key] for each in settings) for key in ("n_obj", "n_var", "evaluations")
        )
        population = _span(each["population"] for each in _settings(part.algorithm_settings))
        rows.append([f"`{name}`", len(problems), n_obj, n_var, population, budget])
    return pages.table(["problems", "count", "objectives", "variables", "population", "evaluations"], rows)


def algorithms(ds: xr.Dataset) -> str:
    """The labels, each with the settings that are not its defaults."""
    shown = []
    for label in ds.algorithm.values.tolist():
        uses = Counter(
            f"`{key} = {spelt(each[key])}`"
            for each in _settings(ds.algorithm_settings.sel(algorithm=label))
            for key, known in parameters(ALGORITHMS[each["name"]]).items()
            if key != "population" and each.get(key) != plain(known.default)
        )
        changed = [text + f" on {counted(n, 'problem')}" * (n < ds.problem.size) for text, n in uses.items()]
        shown.append(f"`{label}`" + (f" ({', '.join(changed)})" if changed else ""))
    return listing(shown, len(shown))


def ranks(ds: xr.Dataset, parts: Mapping[str, Sequence[str]]) -> str:
    by_part = {name: md.analysis.mean_ranks(ds.sel(problem=problems)) for name, problems in parts.items()}
    values = pd.DataFrame(
        {
            f"`{indicator}`, {name}": each[indicator]
            for indicator in ds.attrs["indicators"]
            for name, each in by_part.items()
        }
    )
    return markdown(bold(values.map("{:.2f}".format), values).T, "mean rank")


def record(study: Study, tests: pd.DataFrame, parts: Mapping[str, Sequence[str]]) -> str:
    baseline, *others = study.algorithms
    rows = (
        [
            f"`{indicator}`, {name}",
            *(tally(tests.mark[indicator, problem, label] for problem in problems) for label in others),
        ]
        for indicator in study.indicators
        for name, problems in parts.items()
    )
    return pages.table([f"wins / ties / losses against {baseline}", *others], rows)


def feasible(ds: xr.Dataset, parts: Mapping[str, Sequence[str]]) -> str:
    found = ds.n_points > 0
    rows = []
    for name, problems in parts.items():
        counts, runs = found.sel(problem=problems).sum(["problem", "seed"]), len(problems) * ds.seed.size
        rows.append([name, *(f"{100 * n // runs}% ({n} of {runs})" for n in counts.values.tolist())])
    return pages.table(["runs with a feasible point", *ds.algorithm.values.tolist()], rows)


def _cell(cell: Cell) -> str:
    text = f"**{cell.text}**" if cell.best else cell.text
    return " ".join(filter(None, [text, cell.mark.replace("-", "−")]))


def medians(study: Study, tests: pd.DataFrame, indicator: str) -> str:
    """The report's own table, without the spreads."""
    shown = tables.scores(study, md.analysis.summary(study), tests, indicator, "median")
    rows = ([row[0], *row[-len(study.algorithms) :]] for row in shown.rows)
    return pages.table([f"median `{indicator}`", *study.algorithms], ([*map(_cell, row)] for row in rows))


def section(name: str, ds: xr.Dataset) -> Iterator[str]:
    study = Study(ds)
    tests = md.analysis.compare(study)
    parts = {f"`{group}`": problems for group, problems in groups(study.problems).items()}
    parts |= {"all": study.problems} if len(parts) > 1 else {}
    yield f"## {name.replace('-', ' ').capitalize()}"
    yield (
        f"[The protocol](../../{FOLDER}/{name}.toml), with {counted(ds.seed.size, 'seed')}. "
        f"The algorithms are {algorithms(ds)}.\n{fidelity.caption_note(study)}"
    ).strip()
    yield sizes(ds)
    yield ranks(ds, parts)
    yield record(study, tests, parts)
    if any(each["n_con"] for each in _settings(ds.problem_settings)):
        yield feasible(ds, parts)
    yield from (medians(study, tests, indicator) for indicator in study.indicators)
    if len(cautions := md.analysis.cautions(study)):
        yield "The report's cautions:"
        yield "\n".join(f"- **{topic}.** {message}" for topic, message in cautions.itertuples(index=False))


def page(stores: Mapping[str, xr.Dataset]) -> str:
    commands = "\n".join(f"moo-dist run {FOLDER}/{name}.toml --no-report" for name in stores)
    opening = f"""# Results of the four protocols

These are the results of the [protocols](../experiment-file.md#protocols) that `moo-dist init --protocol` writes.
Their budgets are modest, so they show who leads early, and may differ from the tables of papers that run longer.
From the repository's root, these commands compute them and write this page. The last needs the `dev` extra.

<!-- not run: it takes an hour on two cores -->
```sh
{commands}
python -m docs.suites.make_results
```

Lower `igd_plus`, higher `hv` and a lower rank are better, and the best is bold. A mark compares an algorithm with the
table's first: + is better, − is worse, and = is no difference shown. The test is the two-sided rank-sum test at 5%,
with Holm's correction within each problem. Wins, ties and losses count those marks. Ranks are those of the medians.
A run with no feasible point scores the worst value, which is ∞ for `igd_plus` and 0 for `hv`.

## The specialists against NSGA-II

The factor is NSGA-II's median `igd_plus` divided by the specialist's, in the median over the problems. Above 1, the
specialist is nearer to the front.

{specialists(stores)}"""
    sections = (part for name, ds in stores.items() for part in section(name, ds))
    return "\n\n".join([opening, *sections]) + "\n"


def main() -> None:
    stores = {name: ds for name, file in FILES.items() if (ds := load(file)) is not None}
    if missing := [name for name in FILES if name not in stores]:
        raise md.InputError(
            *(f"expected results/{name}.zarr; run: moo-dist run {FOLDER}/{name}.toml" for name in missing)
        )
    path = pages.ROOT / "docs" / "suites" / "results.md"
    path.write_text(page(stores), "utf-8")
    print(f"Wrote {path}.")


if __name__ == "__main__":
    try:
        main()
    except md.InputError as error:
        sys.exit(str(error))
