"""Indicators that measure how far a front is from the reference front."""

import math

import moocore
import numpy as np

from moo_dist.core import Floats
from moo_dist.indicators import nearest
from moo_dist.indicators.indicator import Indicator, scaled_and_raw
from moo_dist.indicators.reference import Reference


def _igd(front: Floats, reference: Reference) -> float:
    if reference.beats_all_pairs(front):
        return float(reference.distances(front, plus=False).mean())
    return _mean_distance(reference.points, front)


def _igd_plus(front: Floats, reference: Reference) -> float:
    if reference.beats_all_pairs(front):
        return float(reference.distances(front, plus=True).mean())
    return moocore.igd_plus(front, reference.points)


def _gd(front: Floats, reference: Reference) -> float:
    return _mean_distance(front, reference.points)


def _epsilon(front: Floats, reference: Reference) -> float:
    return moocore.epsilon_additive(front, reference.points)


def _gd_veldhuizen(front: Floats, reference: Reference) -> float:
    return _root_sum_distance(front, reference.points)


def _igd_jmetal(front: Floats, reference: Reference) -> float:
    return _root_sum_distance(reference.points, front)


def _mean_distance(points: Floats, targets: Floats) -> float:
    if len(points) * len(targets) > nearest.FEW_PAIRS:
        return float(nearest.to_set(points, targets).mean())
    return moocore.igd(targets, points)


def _root_sum_distance(points: Floats, targets: Floats) -> float:
    return math.sqrt(np.square(nearest.to_set(points, targets)).sum()) / len(points)


IGD_PLUS, IGD_PLUS_RAW = scaled_and_raw(
    Indicator(
        "igd_plus",
        False,
        "IGD+: the mean distance from each reference point to the nearest point of the front, counting only "
        "the objectives in which that point is worse.",
        _igd_plus,
    )
)
IGD, IGD_RAW = scaled_and_raw(
    Indicator(
        "igd",
        False,
        "Inverted generational distance: the mean Euclidean distance from each reference point to the "
        "nearest point of the front.",
        _igd,
    )
)
GD, GD_RAW = scaled_and_raw(
    Indicator(
        "gd",
        False,
        "Generational distance: the mean Euclidean distance from each point of the front to the nearest "
        "reference point.",
        _gd,
    )
)
EPSILON, EPSILON_RAW = scaled_and_raw(
    Indicator(
        "epsilon",
        False,
        "Additive epsilon: the least amount by which the front must improve in every objective to weakly "
        "dominate the reference front.",
        _epsilon,
    )
)
GD_VELDHUIZEN = Indicator(
    "gd_veldhuizen",
    False,
    "Van Veldhuizen's generational distance: the root of the summed squared distances from each point of the "
    "front to the nearest reference point, divided by the number of points. In the objectives' own units.",
    _gd_veldhuizen,
    units="raw",
)
IGD_JMETAL = Indicator(
    "igd_jmetal",
    False,
    "jMetal 4's IGD: the root of the summed squared distances from each reference point to the nearest point "
    "of the front, divided by the number of reference points. Objectives are scaled so that the reference "
    "front spans 0..1.",
    _igd_jmetal,
)
