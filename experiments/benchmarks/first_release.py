"""The first release, taken from this repository's history, as a rival in fresh processes."""

import functools
import io
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import pages

COMMIT = "caa19b8"


@functools.cache
def _unpacked() -> tempfile.TemporaryDirectory[str]:
    folder = tempfile.TemporaryDirectory()
    packed = subprocess.check_output(["git", "archive", COMMIT, "moo_dist"], cwd=pages.ROOT)
    with tarfile.open(fileobj=io.BytesIO(packed)) as archive:
        archive.extractall(folder.name, filter="data")
    return folder


def trees() -> dict[str, Path]:
    """By the name that the table gives each: the folders that hold today's package, and the first release's."""
    return {"": pages.ROOT, "first release": Path(_unpacked().name)}


def python(*arguments: object, tree: Path = pages.ROOT) -> str:
    """What Python prints when it is run with the package in `tree`."""
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}
    done = subprocess.run(
        [sys.executable, *map(str, arguments)], cwd=tree, env=environment, capture_output=True, text=True
    )
    if done.returncode:
        raise RuntimeError(done.stderr)
    return done.stdout
