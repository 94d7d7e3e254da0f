"""LHR beside SCE-UA on three conceptual models, with the combined objective. It takes several minutes.

python -m benchmarks.lhr_sceua
"""

import itertools

import numpy as np

from benchmarks.optimizers import calibrate
from benchmarks.reference import REFERENCE_DATA
from hydrodash.records.folder import read_folder

MODELS = ("gr4j", "hbv", "sacsma")
BASINS = ("fr_J421191001", "cr_toro", "au_105105A")
METHODS = ("lhr", "sceua")
SEEDS = range(3)
BUDGET = 10_000
TIE = 0.002  # in the combined score
NEAR = 0.01


def duel(project, model, seed, budget=BUDGET):
    """Each method's result on one problem."""
    options = {"model": model, "objective": "combined", "snow": "off", "seed": seed, "budget": budget}
    return [calibrate(project, optimizer=method, **options) for method in METHODS]


def runs_to_reach(result, score):
    reached = result.arrays.trace_evaluations[result.arrays.trace_objective >= score]
    return reached[0] if len(reached) else np.inf


def row(model, basin, duels):
    """Medians over the seeds, LHR first in each cell."""
    scores = np.array([[result.scores.calibration.combined for result in pair] for pair in duels])
    runs = [[result.evaluations for result in pair] for pair in duels]
    near = [[runs_to_reach(result, scores.max() - NEAR) for result in pair] for pair in duels]
    lead = scores[:, 0] - scores[:, 1]

    def medians(values, spec):
        return " / ".join(format(x, spec) if np.isfinite(x) else "never" for x in np.median(values, axis=0))

    wins = f"{(lead > TIE).sum()} / {(np.abs(lead) <= TIE).sum()} / {(lead < -TIE).sum()}"
    cells = [f"`{model}`", basin, medians(scores, ".4f"), medians(runs, ",.0f"), medians(near, ",.0f"), wins]
    return f"| {' | '.join(cells)} |"


def main():
    print(f"| Model | Basin | Score | Runs | Runs to within {NEAR} of the best | LHR ahead / tie / behind |")
    print("|---|---|--:|--:|--:|--:|")
    for model, basin in itertools.product(MODELS, BASINS):
        project = read_folder(REFERENCE_DATA / "basins" / basin)
        print(row(model, basin, [duel(project, model, seed) for seed in SEEDS]), flush=True)


if __name__ == "__main__":
    main()
