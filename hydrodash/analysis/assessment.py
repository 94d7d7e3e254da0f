"""The older name of `calibrate_pair`."""

from hydrodash.analysis.calibration import calibrate_pair as assess_pair

__all__ = ["assess_pair"]
