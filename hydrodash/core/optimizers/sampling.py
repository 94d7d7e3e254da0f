"""Space-filling samples of the unit box."""

import numpy as np

from hydrodash.core.arrays import Floats

_MAXIMIN_DESIGNS = 100


def latin_hypercube(count: int, size: int, rng: np.random.Generator) -> Floats:
    """Draw `count` rows, one in each of `count` equal slices of every coordinate."""
    from scipy.stats import qmc

    return qmc.LatinHypercube(size, rng=rng).random(count)


def maximin_hypercube(count: int, size: int, rng: np.random.Generator) -> Floats:
    """Draw many Latin hypercubes, and keep the one whose closest two points lie farthest apart."""
    from scipy.spatial.distance import pdist

    designs = (latin_hypercube(count, size, rng) for _ in range(_MAXIMIN_DESIGNS))
    return max(designs, key=lambda design: pdist(design).min(initial=np.inf))


def spread_out(candidates: Floats, count: int, taken: Floats) -> Floats:
    """Choose up to `count` candidates, each the farthest from those `taken` and those chosen before it."""
    from scipy.spatial.distance import cdist

    gaps = cdist(candidates, taken).min(axis=1)
    chosen = []
    for _ in range(min(count, len(candidates))):
        chosen.append(int(gaps.argmax()))
        gaps = np.minimum(gaps, np.linalg.norm(candidates - candidates[chosen[-1]], axis=1))
    return candidates[chosen]


def scatter_around(centre: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Draw points at every scale from a thousandth to a third of the range, kept inside the box."""
    scales = 10 ** rng.uniform(-3, -0.5, (count, 1))
    return np.clip(centre + scales * rng.standard_normal((count, len(centre))), 0.0, 1.0)
