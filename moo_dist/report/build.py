"""Gathers a report's parts, and writes them."""

from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
import xarray as xr

from moo_dist import analysis
from moo_dist.analysis.bayesian import ROPE
from moo_dist.analysis.dominance import mean_coverage
from moo_dist.analysis.losses import deciding_indicator
from moo_dist.analysis.study import Study
from moo_dist.core.version import __version__
from moo_dist.indicators import INDICATORS
from moo_dist.inputs.names import file_names
from moo_dist.inputs.settings import NonNegative, check
from moo_dist.inputs.words import counted
from moo_dist.report import (
    designs,
    explorer,
    fidelity,
    figures,
    folder,
    pair_tables,
    provenance,
    tables,
    verdict,
)
from moo_dist.report.drawings import KEPT, Drawings
from moo_dist.report.files import Files
from moo_dist.report.font import small_font
from moo_dist.report.latex_layout import parse_width
from moo_dist.report.panel_grid import print_style
from moo_dist.report.plots.style import style
from moo_dist.report.titles import indicator_title, plain, title


def write_report(
    dataset: xr.Dataset,
    out: Path,
    *,
    baseline: str | None = None,
    table_width: str | None = None,
    rope: float | None = None,
) -> Path:
    """Write the page, tables and figures of `dataset` into the folder `out`, and return the page's path."""
    study = Study(dataset)
    baseline = study.algorithm(baseline)
    out, width, rope = Path(out), parse_width(table_width), check("rope", rope, NonNegative | None)
    folder.prepare(out)
    with (
        small_font(figures.wording(study)) as font,
        print_style(font),
        Drawings(font, folder.earlier(out, KEPT), 5 * len(study.problems)) as drawings,
    ):
        files = Files(study, width, drawings)
        content = _content(study, baseline, rope, files)
        files.finish_figures()
    files.add_document()
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("moo_dist.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: plain(value) if type(value) is str else value,
    )
    downloads = [name for name in files.contents if "/" not in name]
    files.add("index.html", templates.get_template("page.html").render(content, downloads=downloads))
    folder.publish(out, files.contents | {KEPT: drawings.archive()})
    return out / "index.html"


def _content(study: Study, baseline: str, rope: float | None, files: Files) -> dict[str, Any]:
    stems = file_names(study.problems)
    # These come first, so that their figures are drawn while the tables are made.
    problems = [_problem(study, name, baseline, stems[name], files) for name in stems if study.finished(name)]
    summary, tests = analysis.summary(study), analysis.compare(study, baseline if study.algorithms else None)
    files.csv("summary.csv", summary.reset_index())
    made = tests[tests["p"].notna()]
    files.csv("tests.csv", made[["baseline", "p", "p_holm", "a12"]].reset_index())
    files.csv("effects.csv", made[["baseline", "a12", "a12_low", "a12_high"]].reset_index())
    parts = [
        designs.of_problem(study, name, stems[name], files) for name in study.once(designs.shown_problems)
    ]
    is_alone = len(study.entrants) == 1
    headline, sentences = (
        verdict.of_designs(study, parts)
        if study.entrants == study.algorithms and is_alone
        else verdict.verdict(study, tests)
    )
    cautions = analysis.cautions(study, baseline if study.algorithms else None)
    if is_alone:
        cautions = cautions[cautions["topic"] != "Tests skipped"]
    sizes = zip(study.done.shape, ("algorithm", "problem", "seed"), strict=True)
    content = {
        "version": __version__,
        "size": " × ".join(counted(n, noun) for n, noun in sizes),
        "progress": f"{study.done.sum():,} of {counted(study.done.size, 'trial')} done",
        "colours": {title(study, label): style(study, label).colour for label in study.algorithms},
        "headline": headline,
        "sentences": sentences,
        "cautions": list(cautions.itertuples(index=False)),
        "designs": parts,
        "is_alone": is_alone,
        "failures": provenance.failures(study),
        "proviso": files.proviso,
        "fidelity": fidelity.table(study),
        "setup": provenance.setup(study),
        "published": _published(study, files),
        **dict.fromkeys(
            ["winners", "ranks", "coverage", "equivalence", "times", "targets", "indicators", "problems"]
        ),
    }
    if not study.done.any():
        return content
    if len(study.entrants) > 1 and study.indicators:
        content["winners"] = verdict.winners(study)
        if (ranks := analysis.mean_ranks(study)).notna().any(axis=None):
            table = tables.ranks(study, ranks, analysis.friedman(study), deciding_indicator(study))
            content["ranks"] = files.table("ranks", table)
        content["equivalence"] = _equivalence(study, rope, files)
    if "runtime" in study.dataset and (times := tables.run_times(study)):
        content["times"] = files.table("run-times", times)
    content["indicators"] = [
        _indicator(study, summary, tests, name, stem, files)
        for name, stem in file_names(study.indicators).items()
    ]
    content["targets"] = files.figure(figures.targets(study))
    compared = [part for part in problems if part["matrix"] is not None]
    for part in compared:
        table = pair_tables.coverage(study, part["matrix"], f"on {part['label']}")
        part["coverage"] = files.table(f"coverage-{stems[part['problem']]}", table)
    if matrices := {part["problem"]: part["matrix"] for part in compared}:
        mean = mean_coverage(list(matrices.values()))
        content["coverage"] = files.table(
            "coverage", pair_tables.coverage(study, mean, "averaged over the problems")
        )
        pairs = pd.concat(matrices, names=["problem"]).stack().dropna()
        files.csv("coverage.csv", pairs.rename("coverage").rename_axis(["problem", "a", "b"]).reset_index())
    return {**content, "problems": problems, "scripts": [] if is_alone else explorer.bokeh_scripts()}


def _equivalence(study: Study, rope: float | None, files: Files) -> dict[str, Any] | None:
    """The Bayesian tests on the deciding indicator. Only a scaled one has a default region of equivalence."""
    name = deciding_indicator(study)
    if rope is None and name in list(INDICATORS) and INDICATORS[name].units == "scaled":
        rope = ROPE
    if rope is None or (tests := analysis.bayesian_signed_rank(study, name, rope=rope).dropna()).empty:
        return None
    return files.table("bayesian-signed-rank", *pair_tables.equivalence(study, tests, name, rope))


def _indicator(
    study: Study, summary: pd.DataFrame, tests: pd.DataFrame, name: str, stem: str, files: Files
) -> dict[str, Any]:
    part: dict[str, Any] = {
        "label": indicator_title(study, name),
        "effects": None,
        "formula": study.dataset[name].attrs.get("formula", ""),
        "pairs": None,
    }
    for centre in ("median", "mean"):
        part[centre] = files.table(f"{centre}-{stem}", tables.scores(study, summary, tests, name, centre))
    if len(study.entrants) > 1:
        part["effects"] = files.table(f"a12-{stem}", tables.effects(study, tests, name))
    part["diagram"] = files.figure(figures.ranks(study, name), stem)
    if part["diagram"]:
        for key, test, method in [
            ("pairs", analysis.signed_rank, "Signed-rank"),
            ("signs", analysis.sign_test, "Sign"),
        ]:
            forms = pair_tables.across_problems(study, test(study, name), name, method)
            part[key] = files.table(f"{method.lower()}-{stem}", *forms)
    return part


def _problem(study: Study, name: str, baseline: str, stem: str, files: Files) -> dict[str, Any]:
    """All that needs a problem's fronts, so that they are read once and one problem's are held at a time."""
    return {
        "problem": name,
        "label": title(study, name, "problem"),
        "figures": [files.figure(picture, stem) for picture in figures.of_problem(study, name, baseline)],
        "explorer": explorer.problem_data(study, name) if len(study.entrants) > 1 else None,
        "matrix": analysis.coverage(study, name) if len(study.attempted(name)) > 1 else None,
        "coverage": None,
    }


def _published(study: Study, files: Files) -> dict[str, Any] | None:
    frame = analysis.published(study)
    if frame.empty:
        return None
    files.csv("published.csv", frame, numerals=("published",))
    shown = files.table("published", *(tables.published(study, frame, notes) for notes in (True, False)))
    return {**shown, "tally": frame["verdict"].value_counts().to_dict()}
