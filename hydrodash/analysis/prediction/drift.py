"""Observed against expected flow by year and season, so that a lasting change in the river can be seen."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from hydrodash.analysis.fitting import gaps
from hydrodash.analysis.fitting.periods import CALIBRATION
from hydrodash.analysis.prediction.record import FittedModel
from hydrodash.messages import N_, _, fill, format_unit
from hydrodash.records.project import Project

SEASONS = {"wet": N_("wet season"), "dry": N_("dry season"), "year": N_("whole year")}
LEAST_COVER = 0.6  # of a season's steps, as a share of the usual cover
LEAST_CALIBRATION_YEARS = 3
CONFIDENCE = 0.99  # It is strict because three seasons are tested, against errors that the fit made small.
LEAST_CHANGE = 0.1


@dataclass(frozen=True)
class Drift:
    # A row for each year and season: observed, expected, departure, and whether it was calibrated on.
    # A year starts with its wet season and is named for that date. A departure is observed over expected
    # less one, or for a water level their difference.
    table: pd.DataFrame
    wet_months: list[int]
    is_level: bool
    unit: str
    synthetic: bool


def drift_of(model: FittedModel, project: Project | None = None) -> Drift:
    """Compare observed with expected flow by year and season.

    The wet season is the six months in a row with the most flow.
    """
    record, series = model.record_in(project), model.result.arrays
    expected = model.flow_through(record, model.forcing(record), join=model.warm_from)
    usable = np.isfinite(record.trusted + expected) & ~gaps.spoiled_by(~record.has_rain)
    usable[: int(record.has_rain.argmax()) + record.steps_in(model.result.settings.warmup_days or 0)] = False
    time = record.time[usable]
    steps = pd.DataFrame({"observed": record.trusted[usable], "expected": expected[usable]})
    steps["calibrated"] = time.isin(series.time[series.period == CALIBRATION])

    monthly = steps.observed.groupby(time.month).mean().reindex(range(1, 13)).fillna(steps.observed.mean())
    first_month = 1 + int(np.convolve(np.tile(monthly, 2), np.ones(6), "valid")[:12].argmax())
    months_in = (time.month.to_numpy() - first_month) % 12
    steps["year"] = time.year.to_numpy() - (time.month.to_numpy() < first_month)
    halves = steps.assign(season=np.where(months_in < 6, "wet", "dry"))
    groups = pd.concat([halves, steps.assign(season="year")]).groupby(["season", "year"])
    table, counts = groups.mean(), groups.size()
    table = table[counts >= LEAST_COVER * counts.groupby("season").transform("max")]
    is_level = model.result.output_kind == "level"
    departure = table.observed - table.expected
    table["departure"] = departure if is_level else departure / table.expected.where(table.expected > 0)
    table["calibrated"] = table.pop("calibrated") > 0.5
    wet_months = [(first_month - 1 + ahead) % 12 + 1 for ahead in range(6)]
    return Drift(table.reset_index(), wet_months, is_level, model.result.output_unit, model.result.synthetic)


def drift_words(drift: Drift) -> str:
    """Say whether the years outside the calibration depart further than chance allows, by Student's t."""
    tests = {season: test for season in SEASONS if (test := _compare(drift, season))}
    if not tests:
        return _("There are too few whole seasons inside and outside the calibration to look for a drift.")
    clear = {season: change for season, (change, is_clear) in tests.items() if is_clear}
    if not clear:
        return _("Outside the calibration, the river keeps to what its rain explains: no drift stands out.")
    season = max(clear, key=lambda name: abs(clear[name]))
    size = abs(clear[season])
    amount = fill(
        "{size} {unit}" if drift.is_level else "{size:.0%}", size=size, unit=format_unit(drift.unit)
    )
    template = _("Outside the calibration, the river ran {amount} higher for its rain in the {season}.")
    if clear[season] < 0:
        template = _("Outside the calibration, the river ran {amount} lower for its rain in the {season}.")
    caution = _(
        "This does not name the cause: withdrawals, land use, a changed gauge and a model that misses an "
        "unusual climate all look alike."
    )
    return f"{fill(template, amount=amount, season=_(SEASONS[season]))} {caution}"


def _compare(drift: Drift, season: str) -> tuple[float, bool] | None:
    """Return the change of the departure since the calibration, and whether it is clear."""
    rows = drift.table[drift.table.season == season].dropna()
    values = rows.departure if drift.is_level else np.log(np.maximum(1 + rows.departure, 0.01))
    inside, outside = values[rows.calibrated], values[~rows.calibrated]
    if len(inside) < LEAST_CALIBRATION_YEARS or outside.empty:
        return None
    change = float(outside.mean() - inside.mean())
    error = float(inside.std()) * math.sqrt(1 / len(inside) + 1 / len(outside))
    is_clear = abs(change) > error * special.stdtrit(len(inside) - 1, (1 + CONFIDENCE) / 2)
    if drift.is_level:
        return change, bool(is_clear)
    return math.expm1(change), bool(is_clear and abs(math.expm1(change)) >= LEAST_CHANGE)
