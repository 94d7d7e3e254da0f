"""What a calibration gives."""

import datetime as dt
import json
import math
import os
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, Literal, Self

import numpy as np
import pandas as pd
from pydantic import ConfigDict, Field, InstanceOf

from hydrodash.analysis.request.settings import Request, Settings
from hydrodash.analysis.request.stations import stations_needed
from hydrodash.analysis.results.schema import Outcome, Schema, StoredNotice
from hydrodash.analysis.results.verdict import Verdict, judge, judge_flow
from hydrodash.core.arrays import Floats, Mask
from hydrodash.core.uncertainty.band import prediction_band
from hydrodash.records.project import Kind, Project

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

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
    """In days. All are None when the pair has no travel time; a warning then says why."""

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


class Result(Schema):
    """One calibrated pair: its times, scores and warnings, and a model that can be put to work.

    The methods that give a DataFrame put its `unit` and `warnings` in `attrs`, and raise each warning too.
    Bad input raises InputError.
    """

    # The modules that do this work take a Result, so each method imports its own when it is called.

    model_config = ConfigDict(arbitrary_types_allowed=True)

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
    series: RunSeries | None = Field(default=None, exclude=True, repr=False)  # None in lists of runs
    records: InstanceOf[Project] | None = Field(default=None, exclude=True, repr=False)  # See `with_records`.

    def __repr__(self) -> str:
        from hydrodash.analysis.results.summary import one_line

        return one_line(self)

    __str__ = __repr__

    def _repr_html_(self) -> str:
        from hydrodash.analysis.results.summary import as_html

        return as_html(self)

    @property
    def request(self) -> Request:
        """The stations and settings that give this result."""
        return Request(
            input=self.input, output=self.output, other_inputs=self.other_inputs, settings=self.settings
        )

    def with_records(self, project: Project) -> Self:
        """A copy that holds the whole records of the stations that it used, and so can be run again."""
        ids = stations_needed(project, self.request)
        stations, series = ({id: each[id] for id in ids} for each in (project.stations, project.series))
        records = Project("", stations, series, credit=project.credit, synthetic=project.synthetic)
        return self.model_copy(update={"records": records})

    @property
    def own_records(self) -> Project:
        """The stations and series that it was calibrated on."""
        if self.records is None:
            raise LookupError("this result was loaded without its records")
        return self.records

    @property
    def arrays(self) -> RunSeries:
        if self.series is None:
            raise LookupError("this result was loaded without its series")
        return self.series

    @property
    def nse(self) -> float | None:
        """The headline score: validation NSE, or calibration NSE without a validation period."""
        return (self.scores.validation or self.scores.calibration).nse

    @property
    def verdict(self) -> Verdict:
        """How far the headline time can be trusted."""
        return judge(self)

    @property
    def flow_verdict(self) -> Verdict:
        """How far the simulated flow can be trusted."""
        return judge_flow(self)

    def band(self, simulated: Floats | None = None) -> tuple[Floats, Floats]:
        """The ends of the 90% prediction band around the run's simulation, or around another one."""
        series = self.arrays
        fitted = series.scored & (series.period == PERIODS.index("calibration"))
        floor = 0.0 if self.output_kind == "discharge" else -math.inf
        around = series.simulated if simulated is None else simulated
        return prediction_band(series.observed[fitted], series.simulated[fitted], around, floor)

    def band_coverage(self) -> float | None:
        """The share of the validation period's observations that lie inside the prediction band."""
        series, (low, high) = self.arrays, self.band()
        validated = series.scored & (series.period == PERIODS.index("validation"))
        inside = ((low <= series.observed) & (series.observed <= high))[validated]
        return float(inside.mean()) if inside.size else None

    def simulate(
        self,
        rain: pd.Series | pd.DataFrame | None = None,
        pet: pd.Series | None = None,
        temperature: pd.Series | None = None,
        *,
        temperature_max: pd.Series | None = None,
        temperature_min: pd.Series | None = None,
    ) -> pd.DataFrame:
        """Run the model on other rain, or by default on all of its own, even where that outlasts the flow.

        Args:
            rain: Totals in mm on the fit's step, or upstream flow for a link. A fit to several gauges takes a
                column for each, or one series for all. Its own earlier rain, if any, is the warm-up.
            pet: In mm a step. Weather that is not given is the fit's own, or on other dates its monthly mean.
            temperature: In degrees Celsius, as are `temperature_max` and `temperature_min`.

        Returns:
            `simulated`, and the `low` and `high` ends of its 90% band, by date and in the output's unit.
        """
        from hydrodash.analysis.prediction import frames

        weather: dict[Kind, pd.Series | None] = {"pet": pet, "temperature": temperature}
        weather |= {"temperature_max": temperature_max, "temperature_min": temperature_min}
        return frames.simulated(self, rain, weather)

    def filled(self) -> pd.DataFrame:
        """Fill the gaps of the flow record, and extend it over all of the rain.

        Returns:
            `flow`, the `low` and `high` ends of its 90% band, and its `source`, by date. The source is
            "observed", "filled" between two observations, or "extended" beyond the first or the last.
            Each gap joins the observed flow at its ends.
        """
        from hydrodash.analysis.prediction import frames

        return frames.filled(self)

    def outlook(
        self,
        start: str | dt.date | None = None,
        days: float = 90,
        rain: pd.Series | Sequence[float] | None = None,
    ) -> pd.DataFrame:
        """Run on from the state at `start` with each earlier year's weather, corrected with the last flow.

        Args:
            start: The first day. The default is the step after the last rain. No value from then on is read.
            days: How far ahead, up to a year.
            rain: A forecast in mm for the first steps, as a series by date or a list from `start` on.

        Returns:
            Flow by date in the output's unit, with a column for each member, named for its weather's year.
        """
        from hydrodash.analysis.prediction import frames

        return frames.outlook(self, start, days, rain)

    def drift(self) -> pd.DataFrame:
        """Compare observed with expected flow by year and season, to see whether the river has changed.

        Returns:
            A row for each `season` ("wet", "dry" or "year") and `year`: the `observed` and `expected` means,
            their relative `departure`, and whether it was `calibrated` on. `attrs["finding"]` says whether a
            drift stands out. It cannot name the cause.
        """
        from hydrodash.analysis.prediction import frames

        return frames.drift(self)

    def unit_hydrograph(self) -> pd.DataFrame:
        """The share of the volume that arrives in each step, by lag in days: `fast`, `slow` and `total`."""
        fast, slow = self.arrays.unit_hydrograph_fast, self.arrays.unit_hydrograph_slow
        lags = pd.Index(self.step_days * np.arange(fast.size), name="lag_days")
        return pd.DataFrame({"fast": fast, "slow": slow, "total": fast + slow}, lags)

    def plot(self, *, log: bool = False) -> "Figure":
        """A Plotly figure of the input, the observed and simulated flow, and the 90% band."""
        from hydrodash.figures.hydrograph import hydrograph

        return hydrograph(self, band=self.band(), log=log)

    def summary(self) -> str:
        """The report that `hydrodash calibrate` prints: answer, verdict, scores, parameters and warnings."""
        from hydrodash.analysis.results.summary import as_text

        return as_text(self)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the result and the records behind it to one file, which `hydrodash.load` opens."""
        from hydrodash.analysis.results.saving import save

        save(self, path)

    def to_dict(self) -> dict[str, Any]:
        """Strict JSON values, with messages in the current language."""
        plain = json.loads(self.model_dump_json(context="public"))
        verdicts = {"verdict": self.verdict, "flow_verdict": self.flow_verdict}
        return plain | {name: verdict.model_dump(context="public") for name, verdict in verdicts.items()}

    def to_frame(self) -> pd.DataFrame:
        """Observed, simulated and period by date, in the output station's unit."""
        series = self.arrays
        columns = {
            "observed": series.observed,
            "simulated": series.simulated,
            "period": np.array(PERIODS)[series.period],
        }
        return pd.DataFrame(columns, index=pd.DatetimeIndex(series.time, name="date"))

    def to_outcome(self) -> Outcome:
        arrays = {item.name: getattr(self.arrays, item.name) for item in fields(RunSeries)}
        return Outcome(json.loads(self.model_dump_json()), arrays)

    @classmethod
    def from_outcome(cls, outcome: Outcome) -> Self:
        series = RunSeries(**outcome.arrays) if outcome.arrays else None
        return cls.model_validate(outcome.summary).model_copy(update={"series": series})
