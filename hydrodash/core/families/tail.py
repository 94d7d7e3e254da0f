"""The long tail of a response, interpolated from its survival at a few lags.

Against the logarithm of time a tail is smooth, so some 100 lags give it to 1e-10 where every step would take
thousands. Where differences show that it is not smooth, the caller computes each step. Lags are in steps.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hydrodash.core.arrays import Floats
from hydrodash.core.compiling import compiled

NEGLIGIBLE_MASS = 1e-10
LEAST_HEAD_STEPS = 12  # The first steps are never interpolated.
NODE_RATIO = 1.06
ORDER = 8  # Each polynomial passes through this many nodes.
SMOOTH = 1e-7  # The largest eighth difference of a smooth tail. The error is a thousandth of it.


class Nodes(NamedTuple):
    lags: Floats
    first: np.ndarray  # For each step, the first of the nodes around it.
    weights: Floats  # For each step, the weights of those nodes in the step's mean survival.


@lru_cache(64)
def nodes_for(horizon_steps: int) -> Nodes:
    """Place the nodes, and integrate their Lagrange polynomials over each step by Gauss's rule."""

    def position(lag: Floats) -> Floats:
        return np.log(lag / LEAST_HEAD_STEPS) / math.log(NODE_RATIO) + ORDER // 2 - 1

    middles = np.maximum(np.arange(horizon_steps), LEAST_HEAD_STEPS) + 0.5
    first = position(middles).astype(int) - ORDER // 2 + 1
    offsets, shares = np.polynomial.legendre.leggauss(3)
    among = position(middles[:, None] + offsets / 2) - first[:, None]
    weights = np.empty((horizon_steps, ORDER))
    for node in range(ORDER):
        factors = [(among - other) / (node - other) for other in range(ORDER) if other != node]
        weights[:, node] = np.prod(factors, axis=0) @ shares / 2
    lags = LEAST_HEAD_STEPS * NODE_RATIO ** (np.arange(first[-1] + ORDER + 1) - ORDER // 2 + 1.0)
    return Nodes(lags, first, weights)


@compiled
def head_and_length(survival: Floats, lags: Floats, horizon_steps: int) -> tuple[int, int]:
    """Count the first steps that must be computed exactly, and the steps in which anything arrives."""
    head, length = LEAST_HEAD_STEPS, horizon_steps
    for node in range(lags.size):
        if survival[node] < NEGLIGIBLE_MASS:
            length = min(length, int(lags[node]) + 2)
            break
    for node in range(lags.size - ORDER):
        difference, binomial = 0.0, 1.0
        for other in range(ORDER + 1):
            difference += binomial * survival[node + other]
            binomial *= (other - ORDER) / (other + 1)
        if not abs(difference) < SMOOTH:
            head = int(lags[node + ORDER // 2 + 1]) + 1
    return min(head, length), length


@compiled(fastmath={"reassoc", "contract"})
def joined(integral: Floats, survival: Floats, first: np.ndarray, weights: Floats, length: int) -> Floats:
    """Make ordinates from the integrated survival at the head's steps, and the survival at the nodes.

    Each is the fall of the mean survival from one step to the next, so they keep the volume.
    """
    ordinates, before = np.empty(length), 1.0
    for step in range(length):
        if step < integral.size - 1:
            to_come = integral[step] - integral[step + 1]
        else:
            to_come, around = 0.0, survival[first[step] :]
            for node in range(ORDER):
                to_come += weights[step, node] * around[node]
        ordinates[step] = 0.0 if before < to_come else before - to_come
        before = to_come
    return ordinates
