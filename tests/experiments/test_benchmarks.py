"""The benchmarks start as the manual says, and those of `auto` change what they claim to."""

import subprocess
import sys

import pytest

import moo_dist as md
from experiments.benchmarks import pages
from experiments.benchmarks.auto_parts import WITHOUT


@pytest.mark.parametrize("name", ["auto", "small_budgets"])
def test_a_benchmark_that_is_run_as_a_module_starts(name):
    command = [sys.executable, "-m", f"experiments.benchmarks.{name}", "--help"]
    assert "usage:" in subprocess.check_output(command, cwd=pages.ROOT, text=True)


def test_leaving_out_any_part_of_auto_changes_its_result():
    problem, fronts = md.get_problem("tanaka"), set()
    for change in WITHOUT.values():
        with change():
            fronts.add(md.minimize(problem, "auto", 1500, max_points=10).front.tobytes())
    assert len(fronts) == len(WITHOUT)
