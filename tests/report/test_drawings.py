"""Figures are the same wherever they are drawn, and are kept exactly as long as what they show is unchanged."""

import multiprocessing
import os
import shutil

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from scipy.ndimage import binary_dilation

from moo_dist.analysis.study import Study
from moo_dist.report import drawings, figures, write_report
from moo_dist.report.drawings import KEPT, Drawing, Drawings
from moo_dist.report.font import small_font
from moo_dist.report.panel_grid import print_style
from moo_dist.report.rulers import use_rulers


def files(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def few(study):
    return study.isel(algorithm=[0, 5]).load()


@pytest.fixture
def font(few):
    with small_font(figures.wording(Study(few))) as font, print_style(font):
        yield font


def planned(ds, problem="trade"):
    study = Study(ds)
    return {each.draw.__name__: each for each in figures.of_problem(study, problem, study.algorithms[0])}


def test_an_excerpt_gives_the_same_figure_as_the_whole_study(few, font):
    found = planned(few)
    assert len(found) == 6
    for drawing in found.values():
        assert drawing() == drawing.draw(Study(few), *drawing.arguments)


def nudged(name):
    def change(ds):
        values = ds[name].values.copy()
        values[-1, 1, 0] *= 0.999
        return ds.assign({name: ds[name].copy(data=values)})

    return change


EVERY = "_fronts _boxes _convergence _attainment _differences _operators"


@pytest.mark.parametrize(
    ("change", "redrawn"),
    [
        (lambda ds: ds.isel(problem=[1]), ""),
        (nudged("runtime"), ""),
        (nudged("front"), "_fronts _attainment _differences"),
        (nudged("hv"), "_fronts _boxes"),
        (nudged("history_igd_plus"), "_convergence _operators"),
        (nudged("operator_share"), "_operators"),
        (lambda ds: ds.assign(maximize=~ds.maximize), "_fronts _attainment _differences"),
        (lambda ds: ds.assign_attrs(indicator_titles='{"hv": "Volume"}'), "_fronts _boxes"),
        (lambda ds: ds.assign(algorithm_title=("algorithm", ["A", "B"])), EVERY),
        (lambda ds: ds.assign(status=ds.status.where(ds.seed != 1, 2)), EVERY),
    ],
)
def test_a_figure_is_drawn_again_only_if_what_it_shows_has_changed(few, font, change, redrawn):
    before, after = planned(few), planned(change(few))
    assert [name for name in before if before[name].key(font) != after[name].key(font)] == redrawn.split()


def test_a_second_report_draws_no_problems_figure_and_has_the_same_bytes(
    study, report, tmp_path, monkeypatch
):
    again = shutil.copytree(report, tmp_path / "again")
    shutil.rmtree(again / "figures")
    monkeypatch.setattr(Drawing, "__call__", lambda _: pytest.fail("It was drawn again."))
    write_report(study, again, baseline="$x$")
    assert files(again) == files(report)


def test_kept_figures_that_were_damaged_are_not_used(few, tmp_path):
    one = few.isel(problem=[0], algorithm=[0])
    first = files(write_report(one, tmp_path).parent)
    (tmp_path / KEPT).write_bytes((tmp_path / KEPT).read_bytes().replace(b"Fronts", b"Others"))
    with pytest.warns(UserWarning, match="is not as a report wrote it"):
        write_report(one, tmp_path)
    assert first.items() < files(tmp_path).items()


def fatal(study, problem):
    if multiprocessing.parent_process():
        os._exit(1)
    return figures._boxes(study, problem)


@pytest.mark.parametrize(("start", "draw"), [("spawn", figures._boxes), ("fork", fatal)])
def test_a_spawned_process_or_a_dead_one_changes_nothing(few, font, monkeypatch, start, draw):
    if start not in multiprocessing.get_all_start_methods():
        pytest.skip(f"This system cannot {start}.")
    monkeypatch.setattr(drawings, "_START", start)
    monkeypatch.setattr(drawings, "CPU_COUNT", 2)
    boxes = planned(few)["_boxes"]
    with Drawings(font, None, 99) as pool:
        key = pool.start(Drawing(draw, boxes.excerpt, boxes.arguments, ""))
        assert multiprocessing.active_children() or draw is fatal
        assert pool.finish() == {key: boxes()}


@pytest.mark.parametrize(
    "settings",
    [
        {"xlim": (-3, 7), "ylim": (0.001, 0.004)},
        {"xlim": (5, -5), "ylim": (9.6, -0.6)},
        {"xlim": (1e9, 5e9), "yscale": "log", "ylim": (1, 1e3)},
    ],
)
def test_rulers_put_their_ink_where_matplotlib_does(settings):
    def ink(ruled):
        canvas = FigureCanvasAgg(Figure((3, 2), 100))
        panel = canvas.figure.add_axes((0.3, 0.3, 0.6, 0.6), xlabel="x", ylabel="y", **settings)
        panel.grid()
        if ruled:
            use_rulers(panel)
            assert not (panel.xaxis.get_visible() and "yscale" not in settings)
        panel.xaxis.set_label_coords(0.5, -0.3)
        canvas.draw()
        return np.asarray(canvas.buffer_rgba())[..., 0] < 220

    ours, theirs = ink(True), ink(False)
    for one, other in (ours, theirs), (theirs, ours):
        assert not (one & ~binary_dilation(other, np.ones((5, 5)))).any()
