import re
import shutil
import subprocess
from types import SimpleNamespace

import numpy as np
import pytest
import xarray as xr
from matplotlib.figure import Figure

import moo_dist as md
from moo_dist.analysis.study import Study
from moo_dist.indicators import INDICATORS
from moo_dist.report import figures, pair_tables, tables, titles
from moo_dist.report.files import Files
from moo_dist.report.latex_layout import latex, parse_width
from moo_dist.report.markup import markdown
from moo_dist.report.plots.objectives import share_limits
from tests.support import fill, small

SWEEP = [
    f"nsga2[mutation_eta={eta},crossover_probability={p}]"
    for eta in (1, 5, 10, 20, 50)
    for p in (0.25, 0.5, 0.75, 1.0)
]
AWKWARD = ["W" * 60, "a long label of many small words, with commas", "日本語", "m_" * 20, "x", "MOEA/D-DRA"]
needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")


def all_tables(ds, width=None):
    study = Study(ds)
    files, tests = Files(study, parse_width(width), None), md.analysis.compare(study)
    files.table("median-hv", tables.scores(study, md.analysis.summary(study), tests, "hv", "median"))
    files.table("a12-hv", tables.effects(study, tests, "hv"))
    files.table("run-times", tables.run_times(study))
    files.table("sign-hv", *pair_tables.across_problems(study, md.analysis.sign_test(study), "hv", "Sign"))
    files.add_document()
    return {name: content.decode() for name, content in files.contents.items() if name.endswith(".tex")}


def untidy(scored, labels, problems):
    rng = np.random.default_rng(0)
    shape = (len(labels), len(problems), 3)
    scores = rng.normal(size=shape) * 10.0 ** rng.integers(-120, 120, shape[1])[:, None]
    status, points = 1 + (rng.random(shape) < 0.05), 2 * (rng.random(shape) > 0.02)
    return scored(scores, "maximize", labels, problems, status=status, n_points=points, runtime=1.5, n_var=30)


@needs_latex
@pytest.mark.system
@pytest.mark.parametrize(
    ("labels", "problems", "width"),
    [
        (SWEEP, [f"p{i}" for i in range(8)], None),
        ([f"algorithm_{i}" for i in range(12)], [f"problem{i}" for i in range(60)], None),
        (AWKWARD, AWKWARD, None),
        (AWKWARD, AWKWARD, "7.9cm"),
    ],
)
def test_tables_fit_latexs_own_two_column_article(scored, tmp_path, labels, problems, width):
    files = all_tables(untidy(scored, labels, problems), width)
    body = "\\clearpage\n".join(text for name, text in files.items() if name.startswith("tables/"))
    preamble = "\\documentclass[twocolumn]{article}\n\\usepackage{booktabs}\n\\begin{document}\n"
    (tmp_path / "paper.tex").write_text(f"{preamble}{body}\\end{{document}}\n", "utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert result.returncode == 0, result.stdout
    assert not re.search("Overfull|too large", result.stdout), result.stdout
    labelled = re.findall(r"\\label\{(.*)\}", body)
    assert len(set(labelled)) == len(labelled) == body.count("\\caption") and "tab:median-hv" in labelled
    assert ("table*" in body) == (width is None)


def test_twenty_swept_labels_make_few_tables_that_explain_their_short_names(scored):
    files = all_tables(
        scored(np.random.default_rng(0).random((20, 3, 5)), "maximize", SWEEP, runtime=1, n_var=30)
    )
    assert max(text.count("\\caption") for text in files.values()) <= 2
    text = files["tables/median-hv.tex"]
    assert text.count("\\caption") == 1 and "nsga2 (50, 0.75)" in text and "In brackets after nsga2" in text
    assert "M & 2 & 2 & 2" in text and "D & 30 & 30 & 30" in text


@pytest.mark.parametrize("width", ["8.5", "wide", "1cm", 8.5, "8.5 furlongs"])
def test_a_width_needs_a_unit(scored, tmp_path, width):
    with pytest.raises(md.InputError, match="table width"):
        md.report(scored([[[1.0]]]), tmp_path / "out", table_width=width)


def test_only_a_title_has_mathematics(scored):
    ds = scored(np.ones((5, 1, 2)), algorithms=["a", "$b$", "c", "d", "e"])
    given = [r"MOEA/D ($\theta_1 = 5$) & 5%", "", "from $5 to $10", "Same", "Same"]
    study = Study(ds.assign(algorithm_title=("algorithm", given)))
    table = tables.scores(study, md.analysis.summary(study), md.analysis.compare(study), "hv", "median")
    text = latex(table, width=2000).replace("\\allowbreak{}", "")
    assert r"$\theta_1 = 5$) \& 5\%" in text and r"\$b\$" in text and r"from \$5 to \$10" in text
    assert (
        r"| MOEA/D ($\theta_1 = 5$) &amp; 5% | \$b\$ | from \$5 to \$10 | Same (d) | Same (e) |"
        in markdown(table)
    )
    ticks = [tick.get_text() for tick in md.plots.box(study, ax=Figure().add_subplot()).get_yticklabels()]
    assert ticks[:2] == [given[0], r"\$b\$"]
    assert titles.plain(titles.title(study, "a")) == "MOEA/D (θ_1 = 5) & 5%"


def test_mathematics_that_matplotlib_lacks_is_drawn_as_text(scored):
    ds = scored(np.ones((1, 1, 2))).assign(algorithm_title=("algorithm", [r"$\mymacro \alpha$"]))
    assert figures._boxes(Study(ds), "p0").png


def test_every_built_in_indicator_has_a_printed_name_of_its_own():
    names = [titles.indicator_title(SimpleNamespace(dataset=xr.Dataset()), name) for name in INDICATORS]
    assert len(set(names)) == len(names) and "IGD+" in names and not any("_" in name for name in names)


def test_run_times_are_the_medians_of_finished_runs(scored):
    ds = scored(np.ones((1, 1, 4)), runtime=[1, 2, 9, 1000], status=[1, 1, 1, 2])
    assert tables.run_times(Study(ds)).rows[0][1].text == "2.00"
    assert tables.run_times(Study(scored(np.ones((1, 1, 4))))) is None


@pytest.mark.parametrize("n_obj", [2, 3, 5])
def test_panels_of_fronts_share_a_scale_that_a_penalty_does_not_flatten(imported, n_obj):
    corners = np.eye(n_obj)
    stray = np.r_[-1, np.full(n_obj - 1, 1e10)]
    study = Study(imported({"good": [[*corners, stray]], "poor": [corners + 9]}, n_obj, reference=corners))
    panels = [Figure().add_subplot(projection="3d" if n_obj == 3 else None) for _ in range(2)]
    assert share_limits(study, "p", panels, study.algorithms) == 1
    assert panels[0].get_ylim() == panels[1].get_ylim() == pytest.approx((-0.5, 10.5))


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    store = tmp_path_factory.mktemp("swept") / "s.zarr"
    sweep = {"population": [12, 6], "variation": ["sbx", "de"]}
    problems = [{"name": "zdt1", "sweep": {"n_var": [3, 9], "evaluations": [40]}}]
    fill(
        small(algorithms=["nsga2", {"name": "moead", "sweep": sweep}], problems=problems, indicators=["igd"]),
        store,
    )
    return md.load(store)


def test_swept_values_are_coordinates(swept):
    np.testing.assert_array_equal(swept.coords["population"], [np.nan, 12, 12, 6, 6])
    assert swept.coords["variation"].values.tolist() == ["", "sbx", "de", "sbx", "de"]
    assert swept.coords["n_var"].values.tolist() == [3, 9] and swept.problem_evaluations.dims == ("problem",)
    assert swept.igd.groupby("population").median().population.values.tolist() == [6, 12]


def test_the_sensitivity_plot_draws_the_medians_in_order(swept):
    problem, medians = str(swept.problem.values[0]), swept.igd.median("seed").values

    def lines(setting):
        axes = md.plots.sensitivity(swept, problem, setting=setting, ax=Figure().add_subplot())
        return {line.get_label().strip(): line.get_xydata() for line in axes.lines}

    np.testing.assert_allclose(lines(None)["moead[variation=de]"], [[6, medians[4, 0]], [12, medians[2, 0]]])
    np.testing.assert_allclose(
        lines("variation")["moead[population=6]"], [[0, medians[3, 0]], [1, medians[4, 0]]]
    )
    np.testing.assert_allclose(lines("n_var")["nsga2[evaluations=40]"], np.c_[[3, 9], medians[0]])
    with pytest.raises(md.InputError, match="Did you mean 'population'"):
        lines("populaton")
    assert figures._sensitivity(Study(swept), problem, ["population", "n_var"]).pdf
