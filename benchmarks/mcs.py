"""Evaluations that `mcs` needs on the standard test set, beside the published counts.

python -m benchmarks.mcs
"""

import csv

import numpy as np

from benchmarks.jones import FUNCTIONS
from benchmarks.reference import REFERENCE_DATA
from hydrodash.core.optimizers import minimize

SHIFTED_BOXES = 25


def evaluations_to_reach(found, minimum):
    """When the relative error first fell under 1e-4; None if it never did."""
    return next((count for count, value in found.trace if (value - minimum) / abs(minimum) < 1e-4), None)


def main():
    table = REFERENCE_DATA / "oracles" / "mcs_jones.csv"
    print(
        "| Function | To reach 1e-4 | Published | Whole run | Shifted: solved | Shifted: mean | Published |"
    )
    print("|---|--:|--:|--:|--:|--:|--:|")
    for row in csv.DictReader(table.read_text().splitlines()):
        standard, minimum = FUNCTIONS[row["function"]], float(row["f_global"])
        found = minimize(standard.problem(), "mcs")
        shifts = np.random.default_rng(0).uniform(-0.1, 0.1, (SHIFTED_BOXES, len(standard.bounds)))
        counts = [evaluations_to_reach(minimize(standard.problem(shift), "mcs"), minimum) for shift in shifts]
        solved = [count for count in counts if count]
        print(
            f"| {row['function']} | {evaluations_to_reach(found, minimum)} | {row['mcs_calls']} "
            f"| {found.evaluations} | {len(solved)} of {SHIFTED_BOXES} | {np.mean(solved):.0f} "
            f"| {row['mcs_calls_perturbed_bounds_mean']} |"
        )


if __name__ == "__main__":
    main()
