"""Expensive problems on real clusters."""

import os
import re
import signal
import subprocess
import time

import numpy as np
import psutil
import pytest
from distributed import Client, LocalCluster

import moo_dist as md
from tests.processes import commands, local_workers
from tests.support import COMMAND, points, small

pytestmark = pytest.mark.system

LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp"}
RIG = """
import ctypes, os, subprocess, time
import numpy as np
import moo_dist as md

wear = 0

def solve(x):
    global wear
    wear += 1
    with open({log!r}, "a") as log:
        print(*x, file=log)
    if {troubled} and x[1] == 0:
        if x[0] == 1:
            ctypes.string_at(0)
        elif x[0] == 2:
            subprocess.run(["sleep", "86398"])
        elif x[0] == 3:
            raise RuntimeError("no convergence")
    time.sleep({seconds})
    return x[0] + wear + np.random.random() / 10, 50 - x[0] + x[1]

rig = md.Problem("rig", solve, [0, 0], [50, 50], 2, integer=True, vectorized=False, expensive=True, call_timeout=1,
                 initial=[dict(x1=i, x2=0) for i in range(5)])
"""


def rig(folder, seconds=0, troubled=False):
    log = folder / "calls.log"
    log.touch()
    (folder / "rig.py").write_text(RIG.format(log=str(log), seconds=seconds, troubled=troubled))
    return {"source": f"{folder / 'rig.py'}:rig"}, lambda: log.read_text().splitlines()


def alone(source, algorithm, evaluations, seed):
    problem = md.api.prepare(small(problems=[source]))[0].problems[0].problem
    return md.minimize(problem, md.get_algorithm(algorithm, population=10), evaluations, seed)


@pytest.mark.faults
def test_more_trials_than_threads_with_calls_that_raise_crash_and_hang(tmp_path, capsys):
    source, called = rig(tmp_path, troubled=True)
    grid = {
        "algorithms": ["nsga2", "mopso_cdr"],
        "problems": [source, {"name": "zdt1", "evaluations": 50}],
        "seeds": 2,
    }
    with (
        LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **LOOPBACK) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        ds = md.run(small(**grid, evaluations=30), tmp_path / "s", client=client)
        assert (ds.status == 1).all() and "120/120 calls" in capsys.readouterr().err
        table = md.designs(ds, "rig", evaluated=True)
        assert len(called()) == len(set(called())) == len(table)
        counted = cluster.scheduler.task_prefixes["calls_of_rig"].state_counts["memory"]
        assert counted == len(table)
        ds = md.run(small(**grid, evaluations=50), tmp_path / "s", client=client)
    said = capsys.readouterr().err
    assert "mopso_cdr on rig leaves its recorded path" in said and "nsga2 on rig leaves" not in said
    assert len(called()) == len(set(called())) == len(md.designs(ds, "rig", evaluated=True))
    sound, crashed, hung, raised, _ = table.error[:5]
    assert sound == "" and re.match(r"ProcessDied: .*signal 11.*rig.py, line", crashed)
    assert re.match(r"TimeoutError: .*call_timeout of 1 s.*rig.py, line", hung)
    assert raised.startswith("RuntimeError: no convergence")
    assert not [line for line in commands(recursive=True).values() if "86398" in line.split()]
    stored = points(ds.front.sel(algorithm="mopso_cdr", problem="rig", seed=2))
    assert np.array_equal(stored, alone(source, "mopso_cdr", 50, 2).front)


def recorded(store):
    try:
        return md.designs(store, evaluated=True)
    except md.InputError:
        return ()


@pytest.mark.faults
@pytest.mark.parametrize("victim", ["client", "interrupt", "worker", "fork server", "sandbox"])
def test_no_recorded_call_is_made_again_after_a_kill(tmp_path, victim):
    source, called = rig(tmp_path, seconds=0.1)
    (tmp_path / "e.toml").write_text(
        f'seeds = 1\nevaluations = 120\npopulation = 10\nalgorithms = ["nsga2"]\n'
        f'problems = [{{ source = "{source["source"]}" }}]'
    )
    store = tmp_path / "s"
    arguments = [*COMMAND, "run", tmp_path / "e.toml", "--store", store, "--workers", "2", "--no-report"]
    with subprocess.Popen(arguments, stderr=subprocess.PIPE, text=True) as run:
        while len(safe := recorded(store)) < 30:
            assert run.poll() is None
            time.sleep(0.05)
        assert len(md.designs(store)) > 1 and md.load(store).status.item() == 0
        children, workers = psutil.Process(run.pid).children(recursive=True), local_workers(run.pid)
        targets = {
            "worker": workers,
            "fork server": [each for each in [workers[0].parent()] if each.pid != run.pid],
            "sandbox": [x for w in workers for s in w.children() for x in s.children()],
        }
        for each in targets.get(victim, [run]):
            os.kill(each.pid, signal.SIGINT if victim == "interrupt" else signal.SIGKILL)
        said = run.communicate(timeout=200)[1]
    assert run.returncode == {"client": -9, "interrupt": 130}.get(victim, 0), said
    psutil.wait_procs(children, 10)
    ds = md.run(tmp_path / "e.toml", store, workers=2)
    twice = {line for line in called() if called().count(line) > 1}
    assert twice.isdisjoint(f"{row.x1}.0 {row.x2}.0" for row in safe.itertuples())
    table = md.designs(ds, evaluated=True)
    assert (table.error == "").all() and len(table) == len(set(called()))
    assert np.array_equal(points(ds.front[0, 0, 0]), alone(source, "nsga2", 120, 1).front)


@pytest.mark.faults
def test_a_batch_has_its_calls_under_way_together(tmp_path):
    """Each call waits until three have begun, so one after the other they would all time out."""
    (tmp_path / "meet.sh").write_text(
        f"#!/bin/sh\ntouch {tmp_path}/here.$$\n"
        f"while [ $(ls {tmp_path} | grep -c here) -lt 3 ]; do sleep 0.05; done\ncat\n"
    )
    problem = md.Problem(
        "p", md.command([tmp_path / "meet.sh"]), [0, 0], [1, 1], 2, expensive=True, call_timeout=60
    )
    ds = md.run(small(problems=[problem], seeds=1, evaluations=3), tmp_path / "s", workers=3)
    table = md.designs(ds, evaluated=True)
    assert table.error.tolist() == [""] * 3 and table.f1.equals(table.x1)
