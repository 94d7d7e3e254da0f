"""Every optimiser on one real basin: a single-path model of the Río Toro, over several seeds.

python -m benchmarks.optimizers
"""

import numpy as np

from benchmarks.reference import REFERENCE_DATA
from hydrodash.analysis.fitting.calibration import calibrate_pair
from hydrodash.analysis.request.options import make_settings
from hydrodash.analysis.request.settings import Request
from hydrodash.core.optimizers import OPTIMIZERS
from hydrodash.records.folder import read_folder

SEEDS = range(10)


def calibrate(project, **options):
    return calibrate_pair(project, Request(input="P", output="Q", settings=make_settings(**options)))


def main():
    project = read_folder(REFERENCE_DATA / "basins" / "cr_toro")
    runs = {
        name: [calibrate(project, structure="single", optimizer=name, seed=seed) for seed in SEEDS]
        for name in OPTIMIZERS
    }
    best = max(result.scores.calibration.nse for results in runs.values() for result in results)
    print(f"Best calibration NSE: {best:.4f}\n")
    print("| Optimiser | Median shortfall | Largest shortfall | Validation NSE | Median runs | Most runs |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, results in runs.items():
        shortfalls = [best - result.scores.calibration.nse for result in results]
        validation = [result.nse for result in results]
        counts = [result.evaluations for result in results]
        print(
            f"| `{name}` | {np.median(shortfalls):.4f} | {max(shortfalls):.4f} "
            f"| {min(validation):.3f} to {max(validation):.3f} | {np.median(counts):,.0f} | {max(counts):,} |"
        )


if __name__ == "__main__":
    main()
