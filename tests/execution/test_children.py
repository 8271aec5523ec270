"""Local workers are forked from a server that lasts for one run, and must be as if they had been spawned."""

import json
import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Workers are forked only on Linux.")

SCRIPT = """
import json, os, sys
from multiprocessing import forkserver
import psutil
from moo_dist.execution.client.children import fork_server

def seen():
    import os, toolz
    return [os.environ.get(name) for name in ("LICENCE", "PYTHONSAFEPATH", "PYTHONPATH")], hasattr(toolz, "merge")

found = []
for licence in sys.argv[1:]:
    os.environ["LICENCE"] = licence
    if licence == "own server":
        forkserver.ensure_running()
    with fork_server(True) as start:
        from moo_dist.execution.client.cluster import connected
        with connected(None, 1, start=start) as client:
            worker = client.submit(seen).result()
    servers = sum("forkserver" in " ".join(each.cmdline()) for each in psutil.Process().children())
    found.append([start, servers, json.dumps(worker) == json.dumps(seen())])
print(json.dumps(found))
"""


def runs(folder, *licences, **environment):
    (script := folder / "elsewhere" / "script.py").parent.mkdir()
    script.write_text(SCRIPT)
    done = subprocess.run(
        [sys.executable, script, *licences],
        cwd=folder,
        env=os.environ | environment,
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr) == (0, "")
    return json.loads(done.stdout)


def test_workers_have_each_runs_environment_and_the_clients_packages(tmp_path):
    (tmp_path / "toolz.py").write_text("raise SystemExit('a file that happens to be here')")
    assert runs(tmp_path, "a", "b") == [["forkserver", 0, True]] * 2


def test_the_users_own_server_is_left_alone(tmp_path):
    assert runs(tmp_path, "own server") == [["spawn", 1, True]]


def test_a_temporary_folder_too_deep_for_a_socket_does_not_stop_a_run(tmp_path):
    (deep := tmp_path / ("x" * 120)).mkdir()
    assert runs(tmp_path, "a", TMPDIR=str(deep))[0][1:] == [0, True]
