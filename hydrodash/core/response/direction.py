"""Which of two flow records moves first."""

import numpy as np

from hydrodash.core.arrays import Floats


def lead_steps(upstream: Floats, downstream: Floats, most_steps: int = 60) -> float:
    """Count the steps by which changes in `upstream` come before those in `downstream`. Negative means after.

    It is the peak of the cross-correlation of the changes, placed between steps by a parabola.
    """
    first, second = np.nan_to_num(np.diff(upstream)), np.nan_to_num(np.diff(downstream))
    size = first.size
    reach = min(most_steps, size // 4)
    lags = range(-reach, reach + 1)
    match = np.array(
        [first[max(0, -k) : size - max(0, k)] @ second[max(0, k) : size + min(0, k)] for k in lags]
    )
    top = int(match.argmax())
    if top in (0, match.size - 1):
        return float(lags[top])
    before, peak, after = match[top - 1 : top + 2]
    return float(lags[top] + 0.5 * (after - before) / (2 * peak - before - after))
