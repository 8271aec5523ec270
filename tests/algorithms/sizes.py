"""Built-in algorithms at sizes that the tests of the whole catalogue can afford."""

import moo_dist as md
from moo_dist.algorithms import ALGORITHMS
from moo_dist.algorithms.auto.auto import Auto
from moo_dist.algorithms.surrogate.model_based import ModelBased
from moo_dist.inputs.settings import parameters

MODEL_BASED = {name for name in ALGORITHMS if issubclass(ALGORITHMS[name], ModelBased)}


class AutoWithoutBayes(Auto):
    _tiny_budget = 0


def affordable(name, budget, **settings):
    """A model chooses only the last two designs of `budget`. A population is given only to those that have one."""
    if name == "auto":
        return AutoWithoutBayes()
    if name in MODEL_BASED:
        settings = {"startup": budget - 2, "batch": 2, "candidates": 50, "training_size": 32} | settings
    if name in ALGORITHMS and "population" not in parameters(ALGORITHMS[name]):
        settings.pop("population", None)
    return md.get_algorithm(name, **settings)
