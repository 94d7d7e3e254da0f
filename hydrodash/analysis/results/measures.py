"""The numbers that a calibration gives. `verdict` judges them, and `result` puts them to work."""

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from hydrodash.analysis.request.settings import Settings
from hydrodash.analysis.results.schema import Schema, StoredNotice
from hydrodash.core.arrays import Floats, Mask
from hydrodash.records.project import Kind

PERIODS = ("warmup", "calibration", "validation", "unused")


class Estimate(Schema):
    value: float
    unit: str
    at_bound: bool
    low: float  # the bounds of the search
    high: float
    role: Literal["searched", "solved", "fixed"]  # gains and base are solved inside each trial


class Scores(Schema):
    """A score is None where it is undefined, as NSE is on constant flow."""

    n: int
    nse: float | None
    rmse: float | None
    ssq: float | None
    kge: float | None
    log_nse: float | None
    log_offset: float | None  # added to both series before the logarithm
    r: float | None
    r2: float | None
    pbias: float | None  # percent; positive is an overestimate
    combined: float | None


class PeriodScores(Schema):
    calibration: Scores
    validation: Scores | None  # None when split is 1


class TravelTime(Schema):
    """The measures of a travel time in days. All are None when the pair has none; a warning then says why."""

    median: float | None = None
    mean: float | None = None
    sd: float | None = None
    p10: float | None = None
    p90: float | None = None
    peak: float | None = None


class ResponseTime(Schema):
    """The days from the middle of the rain to the middle of the crest. A value that cannot be had is None."""

    value: float | None = None
    low: float | None = None  # The ends of the 90% interval.
    high: float | None = None
    quotable: bool = False  # The interval is within twofold, the pair is connected and the clocks agree.
    delay: float | None = None  # The part of the time in which no water arrives.
    model_free: float | None = None  # The crest by regression alone.
    link_strength: float | None = None
    share_3_days: float | None = None  # The shares of the response that have passed by then.
    share_7_days: float | None = None


class Connectivity(Schema):
    """Whether the input sees the storms that feed the river. The NSE fields are filled only on request."""

    verdict: Literal["connected", "unclear", "unconnected"]
    strength: float | None = None  # In standard deviations above what the input of other years reaches.
    margin: float | None = None  # NSE with the input in place, less the best with it shifted by whole years.
    nse: float | None = None
    shifted_nse: list[float] = []
    reason: StoredNotice


class Interval(Schema):
    low: float
    high: float


class Uncertainty(Schema):
    level: float  # 0.9
    parameters: dict[str, Interval | None]  # None: the record does not pin it down
    standard_errors: dict[str, float | None]  # from the bootstrap, so they allow for autocorrelation
    naive_standard_errors: dict[str, float | None] = {}  # as if residuals were independent: too small
    correlation: dict[str, dict[str, float | None]]
    travel_time_days: dict[str, Interval]  # by the fields of TravelTime; empty without a travel time
    fast_share: Interval | None
    band_coverage: float | None  # share of validation flow inside the prediction band
    warnings: list[StoredNotice]


@dataclass(frozen=True)
class RunSeries:
    """The arrays of a run. Flows are in the output station's unit, with NaN where missing."""

    time: np.ndarray  # datetime64[s], the start of each step
    input: Floats  # mm per step, or upstream flow in its own unit
    observed: Floats
    simulated: Floats
    fast: Floats  # simulated = fast + slow + base; a single path counts as fast
    slow: Floats
    period: np.ndarray  # index into PERIODS
    scored: Mask  # False in warm-up, gaps, excluded periods and after heavily filled input
    unit_hydrograph_fast: Floats  # share of the volume per step of lag; with the slow one it sums to 1
    unit_hydrograph_slow: Floats
    trace_evaluations: Floats  # the optimiser's best objective so far, at each improvement
    trace_objective: Floats
    # The rest are empty in a bare fit and in a run of 0.1.0. A curve has a row of lags in days, and a row of
    # shares of the volume for each step.
    response_curve: Floats = field(default_factory=lambda: np.zeros((2, 0)))
    model_free_curve: Floats = field(
        default_factory=lambda: np.zeros((2, 0))
    )  # Its crest has the same volume.
    held_out: np.ndarray = field(default_factory=lambda: np.zeros(0))  # Each eighth, from a fit to the rest.


class Measures(Schema):
    """Everything about a calibrated pair that is stored as JSON."""

    input: str
    output: str
    other_inputs: list[str] = []  # further rain gauges; each gauge's share is the parameter weight_<id>
    names: dict[str, str]  # station names by id
    input_kind: Kind
    output_kind: Kind
    input_unit: str
    output_unit: str
    synthetic: bool
    version: str
    settings: Settings  # as used, with automatic choices settled
    step_days: float
    start: str  # ISO dates of the first step, the first calibrated, the first validated and the last
    calibration_start: str
    validation_start: str | None
    end: str
    pet_source: Literal["series", "temperature", "hargreaves", "constant"] | None
    filled_steps: int  # of the input
    evaluations: int
    seconds: float
    parameters: dict[str, Estimate]
    scores: PeriodScores
    aic: float | None  # compare only runs on one pair and period
    response_time_days: ResponseTime | None = None  # None in a bare fit and in a run of 0.1.0.
    travel_time_days: TravelTime
    travel_time_basis: Literal["transfer_function", "pulse_response"]
    paths: dict[str, TravelTime]  # "fast" and "slow"; empty for a single path
    shares: dict[str, float]  # of simulated volume: "fast", "slow", "base"; a level has no base share
    runoff_ratio: float | None  # observed flow over rain; needs an area
    cut_off_mass: float  # share of the response beyond the horizon
    optimizer_details: dict[str, Any] = {}  # waves of history matching, SUFI-2's band
    connectivity: Connectivity | None = None
    uncertainty: Uncertainty | None = None
    warnings: list[StoredNotice]

    @property
    def nse(self) -> float | None:
        """The headline score: validation NSE, or calibration NSE without a validation period."""
        return (self.scores.validation or self.scores.calibration).nse
