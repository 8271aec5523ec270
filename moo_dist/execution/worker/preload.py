"""Imported by the process from which local workers are forked, so that they all start with their imports done."""

import importlib
import json
import os

from moo_dist.execution.loading import lasting

LENT = "MOO_DIST_LENT_ENVIRONMENT"
"""Holds the true values of variables that were changed only so that this module finds the client's packages."""


def prepare() -> None:
    for name, value in json.loads(os.environ.pop(LENT)).items():
        os.environ.pop(name)
        if value is not None:
            os.environ[name] = value
    with lasting():  # Collecting would also write to every page, and so copy it for each worker.
        for module in (
            "numpy.random",
            "distributed",
            "distributed.http.worker.prometheus",
            f"{__package__}.runs",
        ):
            importlib.import_module(module)


if LENT in os.environ:
    prepare()
