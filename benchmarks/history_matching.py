"""History matching on a published test function, over 20 seeds of at most 80 runs.

python -m benchmarks.history_matching
"""

import numpy as np

from hydrodash.analysis.fitting.simulator import calibrate_simulator

TIME = np.linspace(0.5, 2.5, 100)
PUBLISHED_SETUP = {"time_points": [33, 67], "first_runs": 10}


def simulator(x):
    return np.sin(10 * np.pi * TIME) / ((2 * x["x1"] + 1) * TIME) + np.abs(TIME - 1) ** (4 * x["x2"] + 2)


def match(seed, **options):
    """The fit, and the logarithm of its distance from the target series."""
    fit = calibrate_simulator(
        simulator,
        simulator({"x1": 0.5, "x2": 0.5}),
        {"x1": (0, 1), "x2": (0, 1)},
        optimizer="history-matching",
        budget=80,
        seed=seed,
        optimizer_options=options,
    )
    return fit, np.log(fit.score) / 2


def main():
    setups = {
        "Time points 33 and 67, 10 first runs": PUBLISHED_SETUP,
        "The same with `last_runs` 0": PUBLISHED_SETUP | {"last_runs": 0},
        "Every option at its default": {},
    }
    print("| Set-up | Median ln distance | Worst | Median runs | Most runs |\n|---|--:|--:|--:|--:|")
    for name, options in setups.items():
        fits, distances = zip(*(match(seed, **options) for seed in range(20)), strict=True)
        runs = [fit.evaluations for fit in fits]
        print(
            f"| {name} | {np.median(distances):.1f} | {max(distances):.1f} "
            f"| {np.median(runs):.0f} | {max(runs)} |"
        )


if __name__ == "__main__":
    main()
