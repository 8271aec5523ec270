"""Which figures the report shows, and their captions."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from matplotlib.patches import Patch

from moo_dist.analysis.losses import deciding_indicator, median_losses
from moo_dist.analysis.ranking import signed_rank
from moo_dist.analysis.significance import ALPHA
from moo_dist.analysis.study import Study
from moo_dist.core import Floats
from moo_dist.inputs.sweeps import split_label
from moo_dist.inputs.words import counted, listing
from moo_dist.operators.distances import unit_scaled
from moo_dist.report import plots
from moo_dist.report.drawings import Drawing
from moo_dist.report.excerpts import Excerpt
from moo_dist.report.panel_grid import CHARACTER, WIDTH, PanelGrid, Picture
from moo_dist.report.plots import style as look
from moo_dist.report.plots.history import HISTORIES, MOST_BANDS, histories, mean_shares, with_failures
from moo_dist.report.plots.objectives import FRAME, MOST_LINES, MOST_POINTS, SIDES, share_limits, thinned
from moo_dist.report.plots.sweeps import swept_settings
from moo_dist.report.titles import indicator_title, plain, title

_MOST_NAMED_LINES = 13


def wording(study: Study) -> str:
    """All the text that the figures take from the dataset."""
    names = [title for problem in study.problems for title in look.objective_titles(study, problem)]
    operators = study.labels("operator") if "operator" in study.dataset.variables else []
    printed = [plain(title(study, label)) for label in study.algorithms]
    printed += [*(indicator_title(study, name) for name in study.indicators), *study.problems]
    return "".join([*study.algorithms, *study.indicators, *names, *operators, *printed])


def _picture(grid: PanelGrid, kind: str, heading: str, caption: str) -> Picture:
    return Picture(kind, heading, caption, grid.figure.get_figwidth() / WIDTH, *grid.save())


def _label_width(study: Study, labels: list[str]) -> float:
    return CHARACTER * max(len(look.shorten(title(study, label))) for label in labels)


def _multiples(
    study: Study, labels: list[str], projection: str | None = None, below: float = 0.38
) -> PanelGrid:
    """A titled panel for each label, in fewer columns where the labels are long."""
    columns = 3 if len(labels) in (1, 2, 3, 5, 6, 9) or _label_width(study, labels) > 1.6 else 4
    height = 1.55 if columns == 3 else 1.15
    if projection:
        grid = PanelGrid(
            len(labels),
            columns=columns,
            height=height + 0.15,
            left=0.35,
            gap=0.35,
            below=0.3,
            projection="3d",
        )
    else:
        grid = PanelGrid(len(labels), columns=columns, height=height, below=below)
    for panel, label in zip(grid.panels, labels, strict=True):
        panel.set_title(look.name(study, label), size=7 if _label_width(study, labels) > 1.9 else 8)
    return grid


def ranks(study: Study, indicator: str) -> Picture | None:
    problems, algorithms = median_losses(study, indicator).shape
    if min(problems, algorithms) < 2:
        return None
    side = max(_label_width(study, study.algorithms) + 0.45, 1.3)
    height = 0.55 + 0.11 * algorithms
    grid = PanelGrid(
        columns=1,
        full_width=max(WIDTH, 2 * side + 3),
        height=height,
        left=side,
        right=side,
        below=0.05,
        above=0.05,
    )
    plots.critical_difference(study, indicator=indicator, ax=grid.panels[0])
    caption = (
        f"Mean rank of the median {indicator_title(study, indicator)} over {problems} problems, best on the left. "
        "A bar joins algorithms of which no two differ significantly (signed-rank tests, Holm's correction, 5%)."
    )
    tests = signed_rank(study, indicator).reset_index()
    upsets = tests[(tests["p_holm"] <= ALPHA) & (tests["favours"] == tests["other"])]
    if len(upsets):
        pairs = [
            f"{title(study, row.other)} ahead of {title(study, row.algorithm)}" for row in upsets.itertuples()
        ]
        caption += f" Against the order of the ranks, the tests put {listing(pairs)}."
    return _picture(grid, "ranks", "Critical-difference diagram", caption)


def targets(study: Study) -> Picture | None:
    drawn = {label for problem in study.problems for label in with_failures(study, problem)}
    if not drawn:
        return None
    grid = PanelGrid(columns=1, height=2.4 if len(drawn) <= MOST_BANDS else 3.4, above=0.1)
    plots.targets(study, ax=grid.panels[0], legend=False)
    grid.add_legend(look.key(study, [label for label in study.algorithms if label in drawn]))
    caption = (
        "The share of 31 targets for IGD+, from 1 down to 0.001, reached so far: a mean over seeds and "
        "over the problems on which every algorithm has a history. Higher and earlier is better."
    )
    if study.failed.any():
        caption += " A failed trial reaches none."
    return _picture(grid, "targets", "Targets reached", caption)


def of_problem(study: Study, problem: str, baseline: str) -> Iterator[Picture | Drawing]:
    """The figures of a problem that has results. They show only finished runs, and say so where others failed."""
    counts = zip(study.algorithms, study.failed[:, study.problems.index(problem)].sum(1), strict=True)
    failed = listing([f"{count} of {title(study, label)}" for label, count in counts if count])
    note = f" Failed runs are not shown: {failed}." if failed else ""

    def drawing(draw: Callable[..., Picture], parts: list[str], *arguments: str) -> Drawing:
        return Drawing(draw, Excerpt.of(study, problem, parts), (problem, *arguments), note)

    yield drawing(_fronts, ["fronts", "scores"])
    if study.indicators:
        yield drawing(_boxes, ["scores"])
        if settings := _settings_to_plot(study, problem):  # It may show other problems too.
            picture = _sensitivity(study, problem, settings)
            yield replace(picture, caption=picture.caption + note)
    if histories(study, problem, "hv"):
        yield drawing(_convergence, ["histories"])
    if study.n_obj(problem) == 2:
        yield drawing(_attainment, ["fronts"])
        if baseline in study.finished(problem) and len(study.finished(problem)) > 1:
            yield drawing(_differences, ["fronts"], baseline)
    if "operator_share" in study.dataset and study.dataset["operator"].size:
        shares = drawing(_operators, ["histories", "operators"])
        if _adaptive(shares.excerpt.study(), problem):
            yield shares


def _fronts(study: Study, problem: str) -> Picture:
    labels, n_obj = study.finished(problem), study.n_obj(problem)
    longest = min(max(map(len, look.objective_titles(study, problem))), 24)
    below = max(0.38, 0.12 + CHARACTER * longest) if n_obj > 3 else 0.38
    grid = _multiples(study, labels, "3d" if n_obj == 3 else None, below)
    for panel, label in zip(grid.panels, labels, strict=True):
        plots.fronts(study, problem, algorithms=[label], ax=panel, legend=False)
    which = (
        f"The run with the median {indicator_title(study, study.indicators[0])}"
        if study.indicators
        else "The first run"
    )
    over = ", over the reference front in grey" if len(study.reference(problem)) else ""
    caption = f"{which}{over}. All panels share one scale."
    if beyond := share_limits(study, problem, grid.panels, labels):
        caption += (
            f" It leaves out {counted(beyond, 'point')}, over {FRAME:,} times the reference's range away."
        )
    most = MOST_POINTS if n_obj <= 3 else MOST_LINES
    if any(len(study.fronts(label, problem)[study.median_run(label, problem)]) > most for label in labels):
        caption += f" Larger fronts are thinned to {most:,} points."
    return _picture(grid, "fronts", "Fronts", caption)


def designs(study: Study, problem: str, f: Floats, knee: int) -> Picture:
    """The objectives `f` of a table of designs, of which the row `knee` stands out."""
    titles = [look.literal(text, 24) for text in look.objective_titles(study, problem)]
    is_plane = len(titles) == 2
    below = 0.38 if len(titles) <= 4 else 0.12 + CHARACTER * max(map(len, titles))
    grid = PanelGrid(columns=1, height=2.7, left=1.4, right=1.0, above=0.1, below=max(below, 0.38))
    panel, rows = look.axes(grid.panels[0]), thinned(f, MOST_POINTS if is_plane else MOST_LINES)
    usual, special = look.COLOURS[:2]
    if is_plane:
        panel.plot(*f[rows].T, "o", color=usual, ms=2.5, mew=0)
        marks = panel.plot(*f[knee], "o", mec=special, mfc="none", ms=8, mew=1.5, label="knee")
        for axis, text in zip((panel.xaxis, panel.yaxis), titles, strict=True):
            axis.set_label_text(text)
            look.few_ticks(axis)
    else:
        heights = unit_scaled(f)
        panel.plot(heights[rows].T, color=usual, lw=0.5, alpha=0.3)
        marks = panel.plot(heights[knee], color=special, lw=2, label="knee")
        panel.set_xticks(range(len(titles)), titles, rotation=0 if len(titles) <= 4 else 90)
        panel.set_ylabel("scaled to the range")
    look.add_legend(panel, marks)
    caption = "The non-dominated designs of all runs together, and their knee."
    if len(rows) < len(f):
        caption += f" They are thinned to {len(rows):,}."
    return _picture(grid, "designs", "The front and its knee", caption)


def _settings_to_plot(study: Study, problem: str) -> list[str]:
    """The swept settings. Those of a sweep of problems are shown once, with its first problem."""
    base, own = split_label(problem)
    first = next(label for label in study.problems if split_label(label)[0] == base and study.finished(label))
    of_algorithms = {key for label in study.algorithms for key in split_label(label)[1]}
    return [
        key
        for key in swept_settings(study, problem)
        if problem == first or key not in own.keys() - of_algorithms
    ]


def _sensitivity(study: Study, problem: str, settings: list[str]) -> Picture:
    indicator = deciding_indicator(study)
    grid = PanelGrid(len(settings), columns=1, height=1.8, right=2.9, above=0.1)
    for panel, setting in zip(grid.panels, settings, strict=True):
        plots.sensitivity(study, problem, setting=setting, indicator=indicator, ax=panel)
        if len(panel.lines) > _MOST_NAMED_LINES:
            panel.get_legend().remove()
    caption = (
        f"The median {indicator_title(study, indicator)} over seeds against each swept setting, with a line for each "
        "combination of the others. Where there are up to six lines, a band spans the quartiles."
    )
    if any(panel.get_legend() is None for panel in grid.panels):
        caption += f" More than {_MOST_NAMED_LINES} lines are not named."
    return _picture(grid, "sensitivity", "Sensitivity", caption)


def _boxes(study: Study, problem: str) -> Picture:
    left, count = _label_width(study, study.algorithms) + 0.15, len(study.indicators)
    columns = min(count, 4 if left < 1.6 else 3)
    height = 0.2 + 0.13 * len(study.algorithms)
    grid = PanelGrid(count, columns=columns, height=height, left=left, right=0.3, gap=0.36, above=0.08)
    for i, (panel, indicator) in enumerate(zip(grid.panels, study.indicators, strict=True)):
        plots.box(study, problem, indicator=indicator, ax=panel, labels=i % columns == 0)
    caption = "Median, quartiles, whiskers within 1.5 IQR, and outliers. An arrow points the better way."
    return _picture(grid, "box", "Scores over seeds", caption)


def _convergence(study: Study, problem: str) -> Picture:
    few = len(histories(study, problem, "hv")) <= MOST_BANDS
    grid = PanelGrid(2, columns=2 if few else 1, height=1.9 if few else 2.8, gap=0.65, above=0.1)
    for panel, indicator in zip(grid.panels, HISTORIES, strict=True):
        plots.convergence(study, problem, indicator=indicator, ax=panel, legend=False)
    grid.add_legend(look.key(study, list(histories(study, problem, "hv"))))
    caption = f"The median over seeds{', in a band between the quartiles' * few}."
    if any(np.isinf(scores).any() for _, scores in histories(study, problem, "igd_plus").values()):
        caption += " A curve of IGD+ starts once most runs hold a feasible point."
    if absent := [label for label in study.finished(problem) if label not in histories(study, problem, "hv")]:
        caption += f" There is no history of {listing([title(study, label) for label in absent])}."
    return _picture(grid, "convergence", "Convergence", caption)


def _attainment(study: Study, problem: str) -> Picture:
    grid = PanelGrid(columns=1, height=2.7, left=1.4, right=1.0, above=0.1)
    legend = plots.attainment(study, problem, ax=grid.panels[0]).get_legend()
    assert legend is not None
    legend.remove()
    grid.add_legend(legend.legend_handles)
    caption = "Each line bounds what at least half the runs attain. The reference front is grey."
    if len(study.finished(problem)) <= 4:
        caption += " A band spans from what any run attains to what all do."
    return _picture(grid, "attainment", "Attainment surfaces", caption)


def _differences(study: Study, problem: str, baseline: str) -> Picture:
    labels = [label for label in study.finished(problem) if label != baseline]
    grid = _multiples(study, labels)
    for panel, label in zip(grid.panels, labels, strict=True):
        plots.attainment_difference(
            study, problem, algorithm=label, baseline=baseline, ax=panel, legend=False
        )
    sides = zip(SIDES, [" more often than the baseline", " less often"], strict=True)
    grid.add_legend([Patch(color=colour, label=label) for colour, label in sides])
    caption = (
        f"The points that each algorithm attains in more, or in fewer, of its runs than {title(study, baseline)}. "
        "Full colour means all runs against none."
    )
    return _picture(grid, "attainment-difference", f"Attainment against {title(study, baseline)}", caption)


def _adaptive(study: Study, problem: str) -> list[str]:
    return [label for label in study.finished(problem) if mean_shares(study, label, problem)]


def _operators(study: Study, problem: str) -> Picture:
    labels = _adaptive(study, problem)
    grid = _multiples(study, labels)
    layers = {}
    for panel, label in zip(grid.panels, labels, strict=True):
        plots.operator_shares(study, problem, algorithm=label, ax=panel, legend=False)
        panel.set_ylabel("")
        layers.update({layer.get_label(): layer for layer in panel.collections})
    grid.panels[0].set_ylabel("share of offspring")
    grid.add_legend(list(layers.values()))
    caption = "The share of the offspring that each operator made, as a mean over seeds."
    return _picture(grid, "operators", "Operator shares", caption)
