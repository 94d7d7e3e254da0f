"""The reference basins, and a short way to calibrate one."""

import pandas as pd

from benchmarks.reference import REFERENCE_DATA
from hydrodash.analysis.fitting.calibration import calibrate_pair
from hydrodash.analysis.request.options import make_settings
from hydrodash.analysis.request.settings import Request
from hydrodash.records.folder import read_folder


def baselines():
    return pd.read_csv(REFERENCE_DATA / "basins" / "baselines.csv", index_col=0)


def basin(name):
    return read_folder(REFERENCE_DATA / "basins" / name)


def fit(project, input="P", output="Q", **options):
    return calibrate_pair(project, Request(input=input, output=output, settings=make_settings(**options)))


def sample(step="daily"):
    """The names and projects of the sample's basins with this step."""
    index = pd.read_csv(REFERENCE_DATA / "sample" / "index.csv", index_col=0)
    for name in index.index[index.step == step]:
        yield name, read_folder(REFERENCE_DATA / "sample" / name)
