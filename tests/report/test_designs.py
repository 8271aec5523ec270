"""The report of one algorithm, whose designs the reader narrows in a browser and takes away."""

import base64
import io
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import moo_dist as md
from moo_dist.analysis.designs import stored_schema
from moo_dist.analysis.study import Study
from moo_dist.report import designs, write_report
from moo_dist.report.files import Files
from tests.report.browser import needs_chromium, opened
from tests.support import fill, small

MATERIALS = ["=1+1", 'a,"b"\n</script>é', "<img src=x>"]


def damper(d):
    share = (np.log10(d["damping"]) + 6) / 6
    strength = (d["<b>material</b>"][:, None] == MATERIALS).argmax(1)
    cost = 1000 * (share + strength + d["vents"].sum(1) / 10) ** 2
    return {"cost": cost, "-gain": share + strength + d["order"][:, 0] / 100, "stress": d["ribs"] - 7.5}


def hopeless(x):
    return np.c_[x[:, 0], 1 - x[:, 0]], np.c_[x[:, 1] - 2, x[:, 1] + 1]


@pytest.fixture(scope="module")
def ds(tmp_path_factory):
    variables = {
        "damping": md.Real(1e-6, 1, log=True),
        "ribs": md.Integer(-2, 9),
        "<b>material</b>": md.Choice(MATERIALS),
        "vents": md.Binary(4),
        "order": md.Permutation(70),
    }
    problems = [
        md.Problem(
            "damper",
            damper,
            variables=variables,
            objectives=["cost", "-gain"],
            maximize=[False, True],
            constraints=["stress"],
        ),
        md.Problem("../hopeless", hopeless, [0, 0], [1, 1], 2, constraints=["fine", "heat"]),
    ]
    store = tmp_path_factory.mktemp("designs") / "study.zarr"
    fill(small(problems=problems, population=30, evaluations=300, indicators=["hv"]), store)
    return md.load(store)


@pytest.fixture(scope="module")
def table(ds):
    return md.designs(ds, "damper")


@pytest.fixture(scope="module")
def folder(ds, tmp_path_factory):
    return write_report(ds, tmp_path_factory.mktemp("designs") / "out").parent


@pytest.fixture(scope="module")
def page(folder):
    with opened(folder) as page:
        yield page


@pytest.fixture
def panel(page):
    page.locator("#designs").get_by_role("tab", name="damper").click()
    panel = page.locator(".browser").first
    panel.get_by_role("button", name="Reset").click()
    return panel


def read(data):
    return pd.read_csv(io.BytesIO(data), encoding="utf-8-sig")


def downloaded(panel):
    with panel.page.expect_download() as waiting:
        panel.get_by_role("button", name="Download these rows").click()
    return read(waiting.value.path().read_bytes())


def assert_holds(found, table):
    guarded = table.rename(columns={"-gain": "'-gain"}).replace("=1+1", "'=1+1").reset_index(drop=True)
    assert len(table)
    # Older pandas stops reading at the sixteenth decimal place.
    pd.testing.assert_frame_equal(found, guarded, check_dtype=False, rtol=1e-12, atol=1e-16)


def test_the_page_is_about_designs_and_the_usual_files_remain(folder, table):
    text = (folder / "index.html").read_text("utf-8")
    assert (
        f"<h1>nsga2 found {len(table)} non-dominated designs for damper, but no feasible one for ../hopeless."
        in text
    )
    assert "they break heat (" in text and "fine (" not in text
    assert text.index('id="designs"') < text.index('id="indicators"')
    assert_holds(read((folder / "designs-damper.csv").read_bytes()), table)
    usual = "summary.csv tests.csv effects.csv tables.tex tables/median-hv.tex figures/fronts-damper.pdf"
    assert all((folder / name).is_file() for name in [*usual.split(), "figures/designs-damper.pdf"])


def test_the_csv_file_can_start_another_run(folder, table, ds):
    variables = stored_schema(Study(ds), "damper").encoding.variables
    names = {"objectives": ["cost", "-gain"], "maximize": [False, True], "constraints": ["stress"]}
    again = md.Problem("again", damper, variables=variables, initial=folder / "designs-damper.csv", **names)
    assert md.minimize(again, "random_search", len(table)).front[:, 0].min() == table["cost"].min()


@needs_chromium
def test_the_knee_is_shown_in_the_users_own_words(panel, table):
    knee = table[table["knee"]].iloc[0]
    card = dict(
        zip(*(panel.locator(f".design {tag}").all_text_contents() for tag in ("dt", "dd")), strict=True)
    )
    assert card["<b>material</b>"] == knee["<b>material</b>"]
    assert float(card["damping"]) == pytest.approx(knee["damping"], rel=1e-5)
    assert card["vents"] == "".join(str(int(knee[f"vents[{i}]"])) for i in range(4))
    assert card["order"].split() == [str(knee[f"order[{i}]"]) for i in range(70)]
    assert not panel.locator("img").count()


@needs_chromium
def test_typed_limits_and_ticked_choices_leave_the_rows_that_are_downloaded(panel, table):
    assert_holds(downloaded(panel), table)
    most = float(table["cost"].iloc[-3])
    panel.get_by_label("cost at most").fill(repr(most))
    panel.get_by_role("checkbox", name="=1+1").uncheck()
    left = table[(table["cost"] <= most) & (table["<b>material</b>"] != "=1+1")]
    assert panel.get_by_role("status").inner_text() == f"{len(left)} of {len(table)} left"
    assert_holds(downloaded(panel), left)
    for _ in range(2):
        panel.locator("th").get_by_role("button", name="cost").click()
    assert float(panel.locator("tbody td").nth(1).inner_text()) == pytest.approx(most, rel=1e-5)
    panel.get_by_label("cost at least").fill("1e9")
    assert panel.get_by_role("button", name="Download these rows").is_disabled()
    assert not panel.locator("tbody tr").count()


@needs_chromium
def test_a_drag_narrows_a_log_axis_by_decades_and_a_click_undoes_it(panel, table):
    axis = panel.get_by_label("Axis damping", exact=True)
    axis.drag_to(axis, source_position={"x": 30, "y": 135}, target_position={"x": 30, "y": 2})
    least = float(panel.get_by_label("damping at least").input_value())
    assert least == pytest.approx(np.sqrt(table["damping"].min() * table["damping"].max()), rel=0.1)
    assert_holds(downloaded(panel), table[table["damping"] >= least])
    axis.click()
    assert panel.get_by_role("status").inner_text() == f"{len(table)} of {len(table)} left"


@needs_chromium
def test_any_column_can_become_an_axis(panel, table):
    panel.get_by_label("Add an axis").select_option(label="order[69]")
    panel.get_by_label("order[69] at least").fill("35")
    assert_holds(downloaded(panel), table[table["order[69]"] >= 35])
    panel.get_by_label("Remove the axis order[69]").click()
    assert panel.get_by_role("status").inner_text() == f"{len(table)} of {len(table)} left"


@needs_chromium
def test_with_nothing_feasible_the_broken_constraint_is_shown(page, ds):
    page.locator("#designs").get_by_role("tab", name="hopeless").click()
    panel = page.locator(".browser").last
    found = downloaded(panel)
    assert panel.locator(".head span").all_inner_texts() == ["f1", "f2", "heat", "x1", "x2"]
    assert set(found["violates"]) == {"heat"} and not found["knee"].any()
    assert found["heat"].tolist() == md.designs(ds, "../hopeless")["heat"].tolist()


def test_a_table_too_large_for_the_page_keeps_its_knee_and_ends_there_and_is_whole_in_its_file(
    imported, monkeypatch
):
    monkeypatch.setattr(designs, "_BYTES", 1)
    t = np.linspace(0, 1, 1001)
    study = Study(imported({"a": [np.c_[t**2, (1 - t) ** 2]]}))
    files = Files(study, 400, None)
    part = designs.of_problem(study, "p", "p", files)
    shown = np.frombuffer(base64.b64decode(part.data["columns"][0]["data"]))
    assert len(shown) < 210 and shown[[0, part.data["knee"], -1]].tolist() == [0, 0.25, 1]
    assert f"no variables for them. This page holds {len(shown)} of them" in " ".join(part.sentences)
    assert len(read(files.contents["designs-p.csv"])) == 1001


def test_a_store_of_version_01_has_designs_and_one_with_only_empty_fronts_says_so(imported, tmp_path):
    shutil.unpack_archive(Path(__file__).parents[1] / "store" / "format_1.zip", tmp_path / "old.zarr")
    for ds, problem, words in [
        (md.load(tmp_path / "old.zarr").sel(algorithm="nsga2"), "zdt1", "The knee"),
        (imported({"a": [[], []]}), "p", "No feasible design was found in 2 runs"),
    ]:
        study = Study(ds)
        assert words in designs.of_problem(study, problem, "p", Files(study, 400, None)).sentences[-1]


def test_a_comparison_shows_the_problems_with_named_variables_or_nothing_feasible(tmp_path):
    def lined(d):
        return np.c_[d["lining"] == "007", d["lining"] != "007"]

    problems = [
        "zdt1",
        md.Problem("lined", lined, variables={"lining": md.Choice([None, "007"])}, n_obj=2),
        md.Problem("hopeless", hopeless, [0, 0], [1, 1], 2, n_con=2),
    ]
    fill(
        small(algorithms=["nsga2", "gde3"], problems=problems, seeds=1, indicators=["hv"]),
        tmp_path / "s.zarr",
    )
    study = Study(md.load(tmp_path / "s.zarr"))
    assert designs.shown_problems(study) == ["lined", "hopeless"]
    files = Files(study, 400, None)
    designs.of_problem(study, "lined", "p", files)
    lines = files.contents["designs-p.csv"].decode().splitlines()[1:]
    assert [line.split(",")[:3] for line in lines] == [['"None"', "0", "1"], ['"007"', "1", "0"]]
