"""Storms for tests: Hromadka's (2000) worked example, and storms with a known response."""

import numpy as np

from hydrodash.core.storms.model import Storm

EXAMPLE = [
    ([2, 5, 10, 4, 1, 0, 0, 0], [0, 2, 3, 6, 4, 2, 1, 1]),
    ([1, 3, 4, 2, 0, 0], [0, 0, 1, 3, 2, 2]),
    ([1, 6, 6, 3, 0, 0, 0], [0, 0, 1, 4, 5, 2, 1]),
]
PUBLISHED = {
    "unit_hydrograph": [0.312282, 0.284779, 0.0360325, 0.292765, -0.00308689, 0.112265, -0.0270048, -2.49743],
    "losses": [0.298524, 1.11865, 0.304837, -2.66147, 0.0325721, 2.24125, 0.976995, -5.31615],
    "corrections": [
        [0.477971, 3.84049, -9.07767, 6.9524, 15.9601, -53.1656, 36.5777, 146.075],
        [0.955942, 0.798544, -0.956656, -1.75624, 5.57011, -5.17108, -5.15017, 27.6918],
        [0.955942, -2.06928, 11.9428, -58.4268, 289.87, -1428.35, 7009.62, -34364.8],
    ],
}
RESPONSE = np.array([0.05, 0.2, 0.14, 0.07, 0.03, 0.01, 0, 0, 0, 0, 0, 0])


def as_storms(rows):
    return [Storm(np.array(rain, float), np.array(runoff, float)) for rain, runoff in rows]


def storm_text(rows=EXAMPLE):
    lines = [f"Storms {len(rows)}"]
    for number, (rain, runoff) in enumerate(rows, 1):
        lines += [f"Begin storm {number} Intervals {len(rain)}", "Interval Precip Runoff"]
        lines += [f"{step} {p}. {q}" for step, (p, q) in enumerate(zip(rain, runoff, strict=True), 1)]
        lines.append(f"End storm {number}")
    return "\n".join([*lines, "End of File", ""])


def generated_storms(count, noise=0.0, loss_mm=2.0, response=RESPONSE, seed=0):
    """Rain less a constant loss, through `response`, with errors in volume and in each step."""
    generator = np.random.default_rng(seed)
    storms = []
    for _ in range(count):
        wet = generator.integers(1, 5)
        rain = np.zeros(wet + len(response))
        rain[:wet] = loss_mm + generator.gamma(2, 10, wet)
        runoff = np.convolve(np.maximum(rain - loss_mm, 0), response)[: len(rain)]
        runoff *= generator.lognormal(0, noise) * generator.lognormal(0, noise / 2, len(rain))
        storms.append(Storm(rain, runoff))
    return storms
