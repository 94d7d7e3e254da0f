"""What if this storm falls? The calibrated model's answer, and that of the ensemble of past storms.

The storm is put in place of a real one in the record, so that the model starts from a state that the river
has been in. No rain follows it.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from hydrodash.analysis.fitting.replay import Replay
from hydrodash.analysis.results.measures import PERIODS
from hydrodash.analysis.results.result import Result
from hydrodash.analysis.results.verdict import flow_doubts
from hydrodash.analysis.storms.record import FEW_STORMS, StormRecord
from hydrodash.analysis.storms.storm_flow import StormFlow, length
from hydrodash.analysis.storms.typed import regrid
from hydrodash.core.arrays import Floats
from hydrodash.core.forcing import Forcing
from hydrodash.core.storms.events import Event, find_events
from hydrodash.core.storms.model import StormModel, pad
from hydrodash.messages import InputError, Notice, format_unit
from hydrodash.records.project import Project

Ground = Literal["dry", "typical", "wet"]
# Where each lies among the states in which the record's storms began, ranked by the peak that they lead to.
GROUNDS: dict[Ground, float] = {"dry": 0.1, "typical": 0.5, "wet": 0.9}
STATES = 41
LIKE_STORMS = 39  # past storms whose errors give the range
HORIZON_TAILS = 5  # flow is followed for this many times a storm's usual tail
THAWED_C = 3.0  # a colder storm may fall as snow
DOUBTS_ABOUT_FLOW = {
    "score",
    "score_drop",
    "short_record",
    "not_validated",
    "connectivity_unclear",
    "mixed_zones",
}


@dataclass(frozen=True)
class Scenario:
    rain: Floats  # mm in each of the run's steps
    state_time: np.datetime64  # the moment of the record whose state it starts from
    storm_flow: StormFlow
    reliable: bool
    warnings: list[Notice]


@dataclass(frozen=True)
class PastPeaks:
    """How the model did on each storm of the record."""

    observed: Floats
    simulated: Floats
    late_steps: Floats  # how much later than simulated the peak came
    floor: float  # errors are taken in proportion to the height above this, as a level has no true zero

    @classmethod
    def of(cls, result: Result, events: list[Event]) -> "PastPeaks":
        series = result.arrays
        pairs = [(series.observed[event.window], series.simulated[event.window]) for event in events]
        scored = series.observed[series.scored]
        return cls(
            np.array([observed.max() for observed, _ in pairs]),
            np.array([simulated.max() for _, simulated in pairs]),
            np.array([observed.argmax() - simulated.argmax() for observed, simulated in pairs], dtype=float),
            float(min(scored.min(), series.simulated[series.scored].min()) - 0.05 * scored.std()),
        )

    def storm_flow(self, step_days: float, start_flow: float, flow: Floats) -> StormFlow:
        """Give `flow` a range from the errors of the storms with the most similar simulated peaks."""
        order = np.argsort(self.simulated)
        first = np.searchsorted(self.simulated[order], flow.max()) - LIKE_STORMS // 2
        like = order[max(0, min(first, len(order) - LIKE_STORMS)) :][:LIKE_STORMS]
        ratios = (self.observed[like] - self.floor) / (self.simulated[like] - self.floor)
        members = flow + np.outer(ratios - 1, np.maximum(flow - self.floor, 0))
        # A model that is always low on such storms would otherwise stand at the edge of its own range.
        middle = np.median(members, axis=0) if len(like) >= FEW_STORMS else flow
        peak_steps = np.maximum(flow.argmax() + self.late_steps[like], 0)
        return StormFlow(step_days, start_flow, middle, members, peak_steps)


class Scenarios:
    """What-if storms on one calibrated pair. `project` holds the records that the run used."""

    def __init__(self, project: Project, result: Result) -> None:
        if result.input_kind != "rain":
            raise InputError("A storm needs a run from a rain gauge.")
        self.result = result
        self._replay = Replay(project, result)
        self._forcing: Forcing = self._replay.pair.forcing
        series = result.arrays
        flow = np.where(series.scored, series.observed, np.nan)
        record = StormRecord(series.time, result.step_days, self._forcing.rain_mm, flow)
        criteria = replace(record.suggested_criteria(), min_depth_mm=0.0)
        self.events = find_events(record.rain, record.flow, criteria)
        self.past = PastPeaks.of(result, self.events)
        self._tail_steps = HORIZON_TAILS * criteria.tail_steps
        self.states = self._choose_states()

    def run(self, rain: Floats, ground: Ground) -> Scenario:
        flows = [self.flow_from(start, rain) for start in self.states]
        ranked = np.argsort([flow[1:].max() for flow in flows], kind="stable")
        chosen = ranked[round(GROUNDS[ground] * (len(ranked) - 1))]
        flow = flows[chosen]
        storm_flow = self.past.storm_flow(self.result.step_days, float(flow[0]), flow[1:])
        if self.result.output_kind == "discharge":
            np.maximum(storm_flow.members, 0.0, out=storm_flow.members)
        reliable = self.result.flow_verdict.rating != "unreliable"
        warnings = self._fit_warnings(reliable) + self._size_warnings(rain, storm_flow)
        return Scenario(rain, self.result.arrays.time[self.states[chosen]], storm_flow, reliable, warnings)

    def flow_from(self, start: int, rain: Floats) -> Floats:
        """Return the flow in the step before `start`, and from there with `rain` in place of the record's."""
        forcing, steps = self._forcing, len(rain) + self._tail_steps
        span = np.minimum(np.arange(start + steps), len(forcing.rain_mm) - 1)
        changed = Forcing(
            np.concatenate([forcing.rain_mm[:start], pad(rain, steps)]),
            forcing.pet_mm[span],
            None if forcing.temperature_c is None else forcing.temperature_c[span],
            forcing.step_days,
        )
        return self._replay.simulate(forcing=changed).total[start - 1 :]

    def _choose_states(self) -> list[int]:
        """Choose starts of storms, spread evenly over the flows that came before them."""
        series, temperature = self.result.arrays, self._forcing.temperature_c
        starts = np.array([event.start for event in self.events], dtype=int)
        if len(starts) < FEW_STORMS:
            starts = 1 + np.flatnonzero(series.period[1:] != PERIODS.index("warmup"))
        if temperature is not None and (thawed := temperature[starts] > THAWED_C).any():
            starts = starts[thawed]
        starts = starts[np.argsort(series.simulated[starts - 1], kind="stable")]
        picks = ((np.arange(STATES) + 0.5) / STATES * len(starts)).astype(int)
        return starts[np.unique(picks)].tolist()

    def _fit_warnings(self, reliable: bool) -> list[Notice]:
        # A run that can be used keeps its doubts about parameters to the Explore page.
        warnings = [
            reason for reason in flow_doubts(self.result) if not reliable or reason.code in DOUBTS_ABOUT_FLOW
        ]
        if len(self.events) < FEW_STORMS:
            warnings.append(
                Notice(
                    "few_past_storms",
                    "The record has too few whole storms ({count}) to say how far off the answer may be.",
                    count=len(self.events),
                )
            )
        return warnings

    def _size_warnings(self, rain: Floats, storm_flow: StormFlow) -> list[Notice]:
        warnings = []
        if notice := beyond_record(rain, self._forcing.rain_mm, self.result.step_days):
            warnings.append(notice)
        if storm_flow.peak.value > (highest := float(np.nanmax(self.result.arrays.observed))):
            warnings.append(
                Notice(
                    "peak_beyond_record",
                    "This peak is above the highest in the record ({highest} {unit}). "
                    "Neither the model nor its range has been tested there.",
                    highest=highest,
                    unit=format_unit(self.result.output_unit),
                )
            )
        return warnings


def beyond_record(rain: Floats, record_mm: Floats, step_days: float) -> Notice | None:
    """Warn if the storm, or any stretch of it, is wetter than every stretch as long in the record."""
    storm_sums, record_sums = (np.r_[0, np.nancumsum(depths)] for depths in (rain, record_mm))
    worst = None
    for steps in range(1, min(len(rain), len(record_mm)) + 1):
        depth, most = (float(np.max(sums[steps:] - sums[:-steps])) for sums in (storm_sums, record_sums))
        if depth > most * (1 + 1e-6) and (worst is None or depth * worst[2] > worst[1] * most):
            worst = steps, depth, most
    return worst and Notice(
        "storm_beyond_record",
        "This storm is larger than any in the record: {depth} mm in {time}, against at most {most} mm. "
        "The answer is an extrapolation.",
        time=length(worst[0], step_days),
        depth=worst[1],
        most=worst[2],
    )


def ensemble_storm_flow(
    model: StormModel, rain: Floats, step_days: float, like: StormFlow, totals: bool
) -> StormFlow:
    """Return each past storm's own response to `rain`, in the steps of `like` and on its starting flow.

    `step_days` is the step of `model` and `rain`. With `totals`, flows are depths that add up over time.
    """
    ratio = like.step_days / step_days
    direct = model.forecast(rain, round(len(like.flow) * ratio))
    direct = np.array([regrid(member, step_days, like.step_days) for member in direct]) / (
        1 if totals else ratio
    )
    rising = direct[direct.any(axis=1)] if direct.any() else direct
    members = like.start_flow + direct
    peak_steps = rising.argmax(axis=1).astype(float)
    return StormFlow(like.step_days, like.start_flow, np.median(members, axis=0), members, peak_steps)
