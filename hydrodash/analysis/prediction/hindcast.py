"""An outlook's track record: the same outlook from earlier days, against what then happened."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hydrodash.analysis.prediction.outlook import Forecaster, earlier_starts
from hydrodash.analysis.results.schema import Schema
from hydrodash.core.arrays import Floats
from hydrodash.core.prediction.verification import BAND, crps, quantiles
from hydrodash.messages import _, fill, format_number, format_percent

HORIZONS_DAYS = (7, 30, 90, 180)
FORECAST_LEADS_DAYS = (1, 3, 7)
SPACING_DAYS = 15
MOST_HINDCASTS = 48
LEAST_HINDCASTS = 12
MOST_STEPS_RERUN = 600_000  # over all hindcasts, which bounds the wait on a long or fine record
LEAST_EARLIER_YEARS = 3
LEAST_SPAN_DAYS = 600  # Hindcasts within one year share its weather, and say little.
LEAST_OBSERVED = 0.8  # of a window's steps, for its mean to count
LEAST_SKILL = 0.05


class Skill(Schema):
    """Scores of one horizon. A skill is 1 less the outlook's CRPS over its rival's, so 0 is a tie."""

    days: int
    true_rain: bool  # The flow on that day, given the rain that fell; else the mean flow up to that day.
    hindcasts: int
    over_climatology: float | None
    over_persistence: float | None
    coverage: float  # The share of outcomes inside the 80% band.


class TrackRecord(Schema):
    first: str | None  # The ISO dates on which the first and the last hindcast start.
    last: str | None
    enough: bool  # False when there are too few years to judge by.
    skills: list[Skill]


@dataclass(frozen=True)
class _Case:
    step: int
    crps: float
    climatology_crps: float
    persistence_error: float
    inside: bool


def track_record(
    forecaster: Forecaster, start_step: int, days: float, with_forecast: bool = False
) -> TrackRecord:
    """Score hindcasts that start after the calibration and end before `start_step`, up to `days` ahead.

    With `with_forecast` it adds the best case of a rain forecast: the rain that did fall.
    """
    record = forecaster.record
    step_days = record.result.step_days
    horizons = [each for each in HORIZONS_DAYS if 0.9 * step_days <= each < days] + [max(1, round(days))]
    leads = [each for each in FORECAST_LEADS_DAYS if step_days <= each <= days] if with_forecast else []
    cases: dict[tuple[int, bool], list[_Case]] = {(lead, True): [] for lead in leads}
    cases |= {(horizon, False): [] for horizon in horizons}
    observed = record.trusted[:start_step]
    for step in hindcast_starts(forecaster, observed, record.steps_in(horizons[0])):
        room = start_step - step
        for true_rain, wanted in ((False, horizons), (True, leads)):
            if not (lengths := [(each, n) for each in wanted if (n := record.steps_in(each)) <= room]):
                continue
            steps = lengths[-1][1]
            rain = _rain_that_fell(forecaster, step, steps) if true_rain else np.empty(0)
            if rain is None:
                continue
            ensemble = forecaster.ensemble(step, steps, rain)
            if ensemble.years < LEAST_EARLIER_YEARS:
                continue
            # The usual flow has the same shifts as the weather, or more members alone would pass for skill.
            by_year = earlier_starts(record.part(slice(step)), forecaster.time_of(step), steps)
            for each, count in lengths:
                window = slice(count - min(count, record.steps_in(1)) if true_rain else 0, count)
                if case := _score(ensemble.flow, observed, step, by_year, window):
                    cases[each, true_rain].append(case)
    steps_used = sorted({case.step for found in cases.values() for case in found})
    dates = [record.time[step].date().isoformat() for step in steps_used] or [None]
    span_days = (steps_used[-1] - steps_used[0]) * step_days if steps_used else 0
    return TrackRecord(
        first=dates[0],
        last=dates[-1],
        enough=span_days >= LEAST_SPAN_DAYS and len(cases[horizons[-1], False]) >= LEAST_HINDCASTS,
        skills=[_skill(*key, found) for key, found in cases.items() if found],
    )


def hindcast_starts(forecaster: Forecaster, observed: Floats, shortest: int) -> list[int]:
    record = forecaster.record
    first = record.step_at(forecaster.model.last_calibrated) + 1
    steps = np.arange(first, observed.size - shortest + 1, record.steps_in(SPACING_DAYS))
    steps = steps[np.isfinite(observed[steps - 1])]
    most = int(np.clip(MOST_STEPS_RERUN // observed.size, 2 * LEAST_HINDCASTS, MOST_HINDCASTS))
    if steps.size > most:
        steps = steps[np.linspace(0, steps.size - 1, most).round().astype(int)]
    return steps.tolist()


def _rain_that_fell(forecaster: Forecaster, step: int, steps: int) -> Floats | None:
    part = forecaster.record.part(slice(step, step + steps))
    gauges = [part.aligned.values[station.id] for station in part.inputs]
    return forecaster.model.basin_rain(gauges) if np.isfinite(gauges).all() else None


def _score(
    members: Floats, observed: Floats, step: int, by_year: Sequence[Sequence[int]], window: slice
) -> _Case | None:
    def mean_from(first: int) -> float:
        values = observed[first:][window]
        known = np.isfinite(values)
        return float(values[known].mean()) if known.mean() >= LEAST_OBSERVED else np.nan

    outcome = mean_from(step)
    years = [[mean for mean in map(mean_from, year) if np.isfinite(mean)] for year in by_year]
    if np.isnan(outcome) or sum(map(bool, years)) < LEAST_EARLIER_YEARS:
        return None
    earlier = np.concatenate(years)
    means = members[:, window].mean(axis=1)
    low, high = quantiles(means, BAND)
    persistence_error = abs(outcome - float(observed[step - 1]))
    return _Case(
        step, crps(means, outcome), crps(earlier, outcome), persistence_error, low <= outcome <= high
    )


def _skill(days: int, true_rain: bool, cases: Sequence[_Case]) -> Skill:
    def over(rival: float) -> float | None:
        return 1 - sum(case.crps for case in cases) / rival if rival > 0 else None

    return Skill(
        days=days,
        true_rain=true_rain,
        hindcasts=len(cases),
        over_climatology=over(sum(case.climatology_crps for case in cases)),
        over_persistence=over(sum(case.persistence_error for case in cases)),
        coverage=float(np.mean([case.inside for case in cases])),
    )


def track_record_words(record: TrackRecord) -> str:
    """Write one sentence on how far the outlook can be trusted on this river."""
    skills = [skill for skill in record.skills if not skill.true_rain]
    if not record.enough or not record.first:
        return _(
            "There are too few years after the calibration to test this outlook, so its skill is unknown."
        )
    values = {"count": skills[-1].hindcasts, "first": pd.Timestamp(record.first), "days": skills[-1].days}
    skilled = [
        skill
        for skill in skills
        if (skill.over_climatology or 0) >= LEAST_SKILL and (skill.over_persistence or 0) > 0
    ]
    if not skilled:
        text = _(
            "In {count} hindcasts since {first}, the outlook had no skill: the usual flow for the season, or "
            "the last flow, did as well."
        )
        return fill(text, **values)
    values |= {
        "count": skilled[-1].hindcasts,
        "reach": skilled[-1].days,
        "gain": skilled[-1].over_climatology,
    }
    if skilled[-1] is skills[-1]:
        text = _(
            "In {count} hindcasts since {first}, its error over {days} days was {gain:.0%} smaller than that "
            "of the usual flow for the season."
        )
    else:
        text = _(
            "In {count} hindcasts since {first}, it had skill over {reach} days ({gain:.0%} less error than "
            "the usual flow for the season), but no skill over {days} days."
        )
    return fill(text, **values)


def skill_table(record: TrackRecord) -> tuple[list[str], list[list[str]]]:
    """Return the header and rows that every page and file shows."""
    header = [_("Hindcasts of"), _("Count"), _("Skill over the usual flow"), _("Skill over the last flow")]
    rows = [
        [
            fill(
                _("Day {days}, given the true rain") if skill.true_rain else _("The mean of {days} days"),
                days=skill.days,
            ),
            str(skill.hindcasts),
            format_number(skill.over_climatology, 2),
            format_number(skill.over_persistence, 2),
            format_percent(skill.coverage),
        ]
        for skill in record.skills
    ]
    return [*header, _("Inside the 80% band")], rows
