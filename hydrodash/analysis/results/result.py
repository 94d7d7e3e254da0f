"""What a calibration gives."""

import datetime as dt
import json
import math
import os
from collections.abc import Sequence
from dataclasses import fields
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd
from pydantic import ConfigDict, Field, InstanceOf

from hydrodash.analysis.request.settings import Request
from hydrodash.analysis.request.stations import stations_needed
from hydrodash.analysis.results.measures import PERIODS, Measures, RunSeries
from hydrodash.analysis.results.schema import Outcome
from hydrodash.analysis.results.verdict import Verdict, judge, judge_flow
from hydrodash.core.arrays import Floats
from hydrodash.core.uncertainty.band import prediction_band
from hydrodash.records.project import Kind, Project

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


class Result(Measures):
    """One calibrated pair: its times, scores and warnings, and a model that can be put to work.

    The methods that give a DataFrame put its `unit` and `warnings` in `attrs`, and raise each warning too.
    Bad input raises InputError.
    """

    # The modules that do this work take a Result, so each method imports its own when it is called.

    model_config = ConfigDict(arbitrary_types_allowed=True)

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
        """Return a copy that holds the whole records of its stations, so that it can be run again."""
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
    def verdict(self) -> Verdict:
        """How far the headline time can be trusted."""
        return judge(self)

    @property
    def flow_verdict(self) -> Verdict:
        """How far the simulated flow can be trusted."""
        return judge_flow(self)

    def band(self, simulated: Floats | None = None) -> tuple[Floats, Floats]:
        """Return the ends of the 90% prediction band around the run's simulation, or around another one."""
        series = self.arrays
        fitted = series.scored & (series.period == PERIODS.index("calibration"))
        floor = 0.0 if self.output_kind == "discharge" else -math.inf
        around = series.simulated if simulated is None else simulated
        return prediction_band(series.observed[fitted], series.simulated[fitted], around, floor)

    def band_coverage(self) -> float | None:
        """Return the share of the validation period's observations that lie inside the prediction band."""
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
            Flow by date in the output's unit, with a column for each member, named for the date on which
            its weather began.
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
        """Return each step's share of the volume, by lag in days: `fast`, `slow` and `total`."""
        fast, slow = self.arrays.unit_hydrograph_fast, self.arrays.unit_hydrograph_slow
        lags = pd.Index(self.step_days * np.arange(fast.size), name="lag_days")
        return pd.DataFrame({"fast": fast, "slow": slow, "total": fast + slow}, lags)

    def plot(self, *, log: bool = False) -> "Figure":
        """Draw a Plotly figure of the input, the observed and simulated flow, and the 90% band."""
        from hydrodash.figures.hydrograph import hydrograph

        return hydrograph(self, band=self.band(), log=log)

    def summary(self) -> str:
        """Write what `hydrodash calibrate` prints: answer, verdict, scores, parameters and warnings."""
        from hydrodash.analysis.results.summary import as_text

        return as_text(self)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the result and the records behind it to one file, which `hydrodash.load` opens."""
        from hydrodash.analysis.results.saving import save

        save(self, path)

    def to_dict(self) -> dict[str, Any]:
        """Return strict JSON values, with messages in the current language."""
        plain = json.loads(self.model_dump_json(context="public"))
        verdicts = {"verdict": self.verdict, "flow_verdict": self.flow_verdict}
        return plain | {name: verdict.model_dump(context="public") for name, verdict in verdicts.items()}

    def to_frame(self) -> pd.DataFrame:
        """Return observed and simulated flow and the period by date, in the output station's unit."""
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
