import io
import json
import signal
import sys
import warnings

import pytest

from moo_dist import cli
from moo_dist.algorithms import ALGORITHMS
from moo_dist.algorithms.breeding import Genetic
from moo_dist.execution.worker import workload
from moo_dist.indicators import INDICATORS
from moo_dist.problems import PROBLEMS
from tests.support import command, files, fill, opened, small

EDGY = """
import os
import moo_dist as md

def f(x):
    if (x[:, 0] > 0.9).any():
        raise ValueError(f"x0 is {x[:, 0].max()}")
    return x

edgy = md.Problem("edgy", f, [0, 0], [1, 1], 2)
noisy = md.Problem("noisy", lambda x: x + os.urandom(1)[0] + os.urandom(1)[0] / 999, [0, 0], [1, 1], 2)
"""
STUDY = """
seeds = 6
evaluations = 6
algorithms = ["random_search"]
problems = ["zdt1", { source = "edgy.py:edgy" }]
"""


@pytest.fixture
def moo_dist(tmp_path, monkeypatch, capsys):
    """Calls the command in this process, in a folder that holds a study, and gives (status, out, err)."""
    (tmp_path / "edgy.py").write_text(EDGY)
    (tmp_path / "study.toml").write_text(STUDY)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    monkeypatch.setattr(warnings, "showwarning", warnings.showwarning)

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["moo-dist", *arguments])
        with pytest.raises(SystemExit) as stop:
            cli.main()
        return stop.value.code, *capsys.readouterr()

    return call


@pytest.mark.system
def test_run_ends_with_a_table_a_report_and_status_1_if_a_trial_raised(moo_dist, tmp_path):
    run = command("run", "study.toml")
    assert run.returncode == 1, run.stderr
    ds = opened("results/study.zarr").squeeze("algorithm")
    assert (ds.status.sel(problem="zdt1") == 1).all()
    assert set(ds.status.sel(problem="edgy").values.tolist()) == {1, 2}
    assert "Dashboard: http://127.0.0.1:" in run.stderr
    assert "hv median (IQR)" in run.stdout
    assert f"{ds.igd_plus.sel(problem='zdt1').median().item():#.4g}" in run.stdout
    assert (tmp_path / "results" / "study-report" / "index.html").exists()


def test_status_groups_failures_by_cause(moo_dist):
    fill("study.toml", "s.zarr")
    failed = int((opened("s.zarr").status == 2).sum())
    status, out, _ = moo_dist("status", "s.zarr")
    assert status == 0 and failed > 1
    assert f"12 trials: {12 - failed} done, {failed} failed, 0 pending" in out
    assert out.count("ValueError: x0 is") == 1
    assert "random_search on edgy, seeds" in out


def test_dry_run_shows_what_is_left_and_writes_nothing(moo_dist, tmp_path):
    assert "12 to run (72 evaluations)" in moo_dist("run", "study.toml", "--dry-run")[1]
    assert "4 to run" in moo_dist("run", "study.toml", "--dry-run", "--max-seeds", "2")[1]
    assert not (tmp_path / "results").exists()
    fill("study.toml", "results/study.zarr")
    before = files(tmp_path / "results")
    assert "\n0 to run" in moo_dist("run", "study.toml", "--dry-run")[1]
    assert "\n6 to run" in moo_dist("run", "study.toml", "--dry-run", "--redo", "zdt1")[1]
    assert files(tmp_path / "results") == before


def test_verify_reruns_trials_and_reports_damage(moo_dist, tmp_path):
    fill("study.toml", "s.zarr")
    status, out, _ = moo_dist("verify", "s.zarr")
    assert status == 0
    assert "5 of 5 trials run again reproduce" in out and "pass --experiment" in out
    (tmp_path / "s.zarr/front/c.0.0.0.0.0").unlink()
    status, out, _ = moo_dist("verify", "s.zarr")
    assert status == 1
    assert "random_search on zdt1, seeds 1-6" in out
    assert moo_dist("verify", "s.zarr", "--repair")[0] == 0
    assert fill("study.toml", "s.zarr") == 6


def test_verify_finds_a_trial_that_does_not_reproduce(moo_dist, tmp_path):
    (tmp_path / "noisy.toml").write_text(STUDY.replace(":edgy", ":noisy"))
    fill("noisy.toml", "s.zarr")
    status, out, _ = moo_dist("verify", "s.zarr", "--experiment", "noisy.toml", "--sample", "12")
    assert status == 1
    assert "on noisy, seed 1: does not reproduce" in out and "on zdt1, seed 1: reproduces" in out


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])
def test_verify_tells_an_earlier_releases_random_numbers_from_damage(moo_dist, monkeypatch, release):
    steady = [{"name": name, "batch": 1, "population": 10} for name in ("moead", "sms_emoa")]
    with monkeypatch.context() as then:
        then.setattr(Genetic, "_can_breed_ahead", lambda self, space: False)
        then.setattr(workload, "versions", lambda: json.dumps({"moo_dist": release}))
        fill(small(algorithms=["nsga2", *steady], problems=["zdt1"], seeds=2, evaluations=300), "s.zarr")
    status, out, _ = moo_dist("verify", "s.zarr", "--sample", "6")
    if release == "0.1.0":
        assert (
            status == 0
            and "2 of 2 trials run again" in out
            and "4 trials came from an earlier release" in out
        )
    else:
        assert status == 1 and "2 of 6 trials run again" in out and "earlier release" not in out


def test_list_names_everything_and_marks_reconstructions(moo_dist):
    lines = {line.split()[0]: line for line in moo_dist("list")[1].splitlines() if line}
    assert {*ALGORITHMS, *PROBLEMS, *INDICATORS} <= lines.keys()
    for name in ALGORITHMS:
        assert ("reconstruction" in lines[name].lower()) == ALGORITHMS[name].reconstruction
    assert "crossover_eta" in moo_dist("list", "NSGA-II")[1]


def test_init_writes_a_starter_that_loads_and_never_overwrites(moo_dist, tmp_path):
    assert moo_dist("init")[0] == 0
    assert moo_dist("run", "experiment.toml", "--dry-run")[0] == 0
    assert moo_dist("init", "study.toml")[0] == 2
    assert (tmp_path / "study.toml").read_text() == STUDY


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("run absent.toml", "absent.toml"),
        ("run study.toml --workers 0", "--workers"),
        ("run study.toml --workers 1 --scheduler tcp://127.0.0.1:1", "not both"),
        ("run study.toml --scheduler absent.json", "a scheduler's address"),
        ("run study.toml --store edgy.py", "not a moo_dist store"),
        ("run study.toml --store edgy.py/s.zarr", "cannot write a store"),
        ("run study.toml --store ftp://127.0.0.1/s", "a local path or an s3:// address"),
        ("status absent.zarr", "there is no store"),
        ("report absent.zarr", "there is no store"),
        ("verify .", "not a moo_dist store"),
        ("list nsag2", "Did you mean 'nsga2'"),
    ],
)
def test_bad_input_gets_status_2_and_a_message(moo_dist, tmp_path, arguments, message):
    status, out, err = moo_dist(*arguments.split())
    assert (status, out) == (2, "")
    assert message in err
    assert not (tmp_path / "results").exists()


def test_a_study_is_renamed_trimmed_merged_and_narrowed_by_commands(moo_dist, tmp_path, monkeypatch):
    for name, seeds in {"a": "[1]", "b": "[2]"}.items():
        text = (
            f'seeds = {seeds}\nevaluations = 9\nalgorithms = ["nsga2", "spea2"]\nproblems = ["zdt1", "zdt2"]'
        )
        (tmp_path / f"{name}.toml").write_text(text)
        fill(f"{name}.toml", name)
    assert "8 trials: 8 done" in moo_dist("merge", "a", "b", "--store", "s")[1]
    assert moo_dist("rename", "s", "spea2", "rival")[0] == 0
    monkeypatch.setattr(sys, "stdin", io.StringIO())
    status, _, err = moo_dist("remove", "s", "zdt2")
    assert status == 2 and "Pass --yes" in err
    assert moo_dist("remove", "s", "zdt2", "--yes")[0] == 0
    assert opened("s").status.to_series().index.tolist() == [
        (algorithm, "zdt1", seed) for algorithm in ("nsga2", "rival") for seed in (1, 2)
    ]
    assert "experiment: algorithm rival; seed 2." in moo_dist("run", "a.toml", "--store", "s", "--dry-run")[1]
    status, _, err = moo_dist("report", "s", "--experiment", "a.toml", "--algorithm", "rival")
    assert status == 2 and "the experiment has no algorithm 'rival'" in err
    (tmp_path / "a.toml").write_text(text.replace("9", "8"))
    assert "--redo zdt1 or --redo-changed" in moo_dist("run", "a.toml", "--store", "s", "--dry-run")[2]
