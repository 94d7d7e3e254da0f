"""Validation NSE of every conceptual model, beside the default transfer function, on the daily basins.

python -m benchmarks.models
"""

import numpy as np
import pandas as pd

from benchmarks.reference import REFERENCE_DATA
from hydrodash.analysis.fitting.calibration import calibrate_pair
from hydrodash.analysis.request.options import make_settings
from hydrodash.analysis.request.settings import TRANSFER, Request
from hydrodash.core.models import MODELS
from hydrodash.messages import InputError, format_number
from hydrodash.records.folder import read_folder

NAMES = (TRANSFER, *MODELS)


def validation_nse(project, model):
    try:
        return calibrate_pair(
            project, Request(input="P", output="Q", settings=make_settings(model=model))
        ).nse
    except InputError:  # the basin lacks what the model needs
        return np.nan


def print_row(label, scores):
    print(f"| {label} | {' | '.join(format_number(score, 3) for score in scores)} |", flush=True)


def main():
    folder = REFERENCE_DATA / "basins"
    print(f"| Basin | {' | '.join(f'`{name}`' for name in NAMES)} |\n|---|{'--:|' * len(NAMES)}")
    rows = []
    for basin in pd.read_csv(folder / "baselines.csv").basin:
        project = read_folder(folder / basin)
        rows.append([validation_nse(project, name) for name in NAMES])
        print_row(basin, rows[-1])
    print_row("Median", np.median(rows, axis=0))


if __name__ == "__main__":
    main()
