"""The built-in optimisers, one to a file, in folders by family.

The classes in `__all__` are public, to be subclassed. Each is imported when first used.
"""

from typing import TYPE_CHECKING, Any

from moo_dist.core import Algorithm
from moo_dist.inputs.names import Catalogue
from moo_dist.inputs.pymoo_names import ALGORITHM_HINTS
from moo_dist.inputs.settings import complete

if TYPE_CHECKING:
    from moo_dist.algorithms.decomposition.moead import MOEAD
    from moo_dist.algorithms.differential.gde3 import GDE3
    from moo_dist.algorithms.genetic.nsga2 import NSGA2
    from moo_dist.algorithms.genetic.nsga3 import NSGA3
    from moo_dist.algorithms.genetic.sms_emoa import SMSEMOA
    from moo_dist.algorithms.genetic.spea2 import SPEA2
    from moo_dist.algorithms.swarm.smpso import SMPSO

__all__ = ["GDE3", "MOEAD", "NSGA2", "NSGA3", "SMPSO", "SMSEMOA", "SPEA2"]

ALGORITHMS = Catalogue(
    "algorithm",
    __name__,
    {
        "emcso": "swarm.emcso:EMCSO",
        "msmo2d": "swarm.msmo2d:MSMO2D",
        "amalgam_khan": "hybrid.amalgam_khan:AmalgamKhan",
        "coa_epsilon": "decomposition.coa_epsilon:COAEpsilon",
        "mopso_cdr": "swarm.mopso_cdr:MOPSOCDR",
        "age_moea2": "genetic.age_moea2:AGEMOEA2",
        "amalgam": "hybrid.amalgam:Amalgam",
        "auto": "auto.auto:Auto",
        "bayes": "surrogate.bayes:Bayes",
        "ccmo": "constrained.ccmo:CCMO",
        "css_mopso": "swarm.css_mopso:CSSMOPSO",
        "ctaea": "constrained.ctaea:CTAEA",
        "d2mopso": "swarm.d2mopso:D2MOPSO",
        "demo": "differential.demo:DEMO",
        "dmopso": "swarm.dmopso:DMOPSO",
        "gde3": "differential.gde3:GDE3",
        "ibea": "genetic.ibea:IBEA",
        "lmocso": "swarm.lmocso:LMOCSO",
        "m_dnpso": "swarm.m_dnpso:MDNPSO",
        "mo_cma_es": "genetic.mo_cma_es:MOCMAES",
        "mocso": "swarm.mocso:MOCSO",
        "modea": "differential.modea:MODEA",
        "moead": "decomposition.moead:MOEAD",
        "moead_dra": "decomposition.moead_dra:MOEADDRA",
        "moga": "genetic.moga:MOGA",
        "mopso": "swarm.mopso:MOPSO",
        "mopso_cdls": "swarm.mopso_cdls:MOPSOCDLS",
        "nsga2": "genetic.nsga2:NSGA2",
        "nsga3": "genetic.nsga3:NSGA3",
        "paes": "genetic.paes:PAES",
        "parego": "surrogate.parego:ParEGO",
        "pdea": "differential.pdea:PDEA",
        "pls": "baseline.pls:PLS",
        "pps": "constrained.pps:PPS",
        "random_search": "baseline.random_search:RandomSearch",
        "rvea": "decomposition.rvea:RVEA",
        "smpso": "swarm.smpso:SMPSO",
        "sms_emoa": "genetic.sms_emoa:SMSEMOA",
        "spea": "genetic.spea:SPEA",
        "spea2": "genetic.spea2:SPEA2",
        "tv_mopso": "swarm.tv_mopso:TVMOPSO",
        "vega": "genetic.vega:VEGA",
        "weighted_sum": "decomposition.weighted_sum:WeightedSum",
    },
    aliases={
        "AGE-MOEA-II": "age_moea2",
        "NSGA-II": "nsga2",
        "NSGA-III": "nsga3",
        "SPEA-II": "spea2",
        "D²MOPSO": "d2mopso",
        "COA/ε-constraint": "coa_epsilon",
    },
    hints=ALGORITHM_HINTS,
)


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return ALGORITHMS[name]


def __dir__() -> list[str]:
    return list(__all__)


def get_algorithm(name: str, /, **settings: Any) -> Algorithm:
    """The built-in algorithm called `name`, with its default settings except for those given."""
    factory = ALGORITHMS[name]
    return factory(**complete(ALGORITHMS.spelling(name), factory, settings))
