"""Space-filling samples of the unit box."""

import numpy as np

from hydrodash.core.arrays import Floats

_MAXIMIN_DESIGNS = 100


def latin_hypercube(count: int, size: int, rng: np.random.Generator) -> Floats:
    """`count` rows, one in each of `count` equal slices of every coordinate."""
    from scipy.stats import qmc

    return qmc.LatinHypercube(size, rng=rng).random(count)


def maximin_hypercube(count: int, size: int, rng: np.random.Generator) -> Floats:
    """Of many Latin hypercubes, the one whose closest two points lie farthest apart."""
    from scipy.spatial.distance import pdist

    designs = (latin_hypercube(count, size, rng) for _ in range(_MAXIMIN_DESIGNS))
    return max(designs, key=lambda design: pdist(design).min(initial=np.inf))
