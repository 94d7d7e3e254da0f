"""What is taken out of a record before any use: stray dates, missing-value codes and impossible values."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from hydrodash.core.arrays import Floats, Mask
from hydrodash.messages import Message, Notice, format_unit
from hydrodash.records.missing_codes import missing_codes
from hydrodash.records.project import TEMPERATURE_KINDS, Station
from hydrodash.records.steps import DAY_S, Seconds, count_and_span, moment_at
from hydrodash.records.timing.readings import Readings
from hydrodash.records.timing.step_changes import own_steps_s
from hydrodash.records.timing.strays import stray_mask
from hydrodash.records.units import convert, mm_per_step, unit_of

CELSIUS_RANGE = (-90.0, 60.0)
PET_RANGE_MM_PER_DAY = (-5.0, 25.0)  # Dew makes PET a little negative.
WRONG_UNIT_SHARE = 0.1  # With more of its values out of range, the unit of a record is wrong.
LEAST_MM_PER_DAY = 0.03  # The wettest place on Earth gets about this many metres a day.
SPIKE_FACTOR = 10  # An impossible flow is this many times the record's 99th percentile.


@dataclass(frozen=True)
class Screening:
    """What is left of a record. If nothing is, the last notice may say why."""

    readings: Readings
    faults: list[tuple[Notice, Seconds]]  # Each notice comes with the stamps that it took out.

    @property
    def notices(self) -> list[Notice]:
        return [notice for notice, _seconds in self.faults]


def screen(station: Station, series: pd.Series) -> Screening:
    """Keep the values of a series that can be true, in the station's unit and on their own stamps."""
    readings, nothing = Readings.of(series), np.zeros(0, dtype=np.int64)
    faults: list[tuple[Notice, Seconds]] = []
    if (stray := stray_mask(readings.seconds)).any():
        faults.append((_stray_notice(station, readings.seconds[stray]), readings.seconds[stray]))
        readings = readings.without(stray)
    wrong = missing_codes(readings.values, station.kind)
    if station.kind == "pet" and 2 * np.sum(readings.values[~wrong] < 0) > np.sum(readings.values != 0):
        faults.append((_sign_notice(station), nothing))
        readings = replace(readings, values=np.where(wrong, readings.values, -readings.values))
    if station.kind in ("rain", "discharge"):
        wrong |= readings.values < 0
    if not wrong.all():
        step_days = _step_days(readings)
        beyond = _out_of_range(station, readings.values, step_days, ~wrong) & ~wrong
        if refusal := _wrong_unit(station, readings.values, step_days, ~wrong, beyond):
            return Screening(readings.without(np.ones_like(wrong)), [*faults, (refusal, nothing)])
        wrong |= beyond
    if wrong.any():
        notice = Notice(
            "impossible_values",
            "Impossible values of {station}, such as {value} {unit}, are taken as missing: {count:,}, "
            "from {first} to {last}.",
            station=station.label,
            value=f"{readings.values[wrong][0]:.6g}",
            unit=format_unit(unit_of(station)),
            **count_and_span(readings.seconds[wrong]),
        )
        faults.append((notice, readings.seconds[wrong]))
    return Screening(readings.without(wrong), faults)


def _step_days(readings: Readings) -> Floats:
    if (own := own_steps_s(readings.seconds)) is not None:
        return own / DAY_S
    step_days = readings.step.days if readings.step else max(readings.spacing_days, 1.0)
    return np.full(len(readings.values), step_days)


def _depth_mm(station: Station, values: Floats, step_days: Floats) -> Floats:
    """Return the depth in each step. It is zero for a flow without a catchment area."""
    in_a_day, in_two = (mm_per_step(unit_of(station), station.area_km2, days) or 0.0 for days in (1, 2))
    return values * (in_a_day if in_a_day == in_two else in_a_day * step_days)


def _out_of_range(station: Station, values: Floats, step_days: Floats, valid: Mask) -> Mask:
    if station.kind == "level":
        return np.zeros_like(valid)
    values = np.where(valid, values, 0.0)
    if station.kind in TEMPERATURE_KINDS:
        celsius = convert(values, "temperature", unit_of(station), "degC")
        return (celsius < CELSIUS_RANGE[0]) | (celsius > CELSIUS_RANGE[1])
    depth_mm = _depth_mm(station, values, step_days)
    if station.kind == "pet":
        rate = depth_mm / np.maximum(step_days, 0.1)
        return (rate < PET_RANGE_MM_PER_DAY[0]) | (rate > PET_RANGE_MM_PER_DAY[1])
    # The envelope of the world's greatest point rainfalls is 422 mm x hours^0.475 (WMO).
    hours = 24 * (step_days if np.ptp(step_days) else step_days[0])
    beyond = depth_mm > 422 * hours**0.475
    if station.kind == "discharge" and beyond.any():  # A wrong area or unit must not cut off the floods.
        beyond &= values > SPIKE_FACTOR * np.quantile(values[valid], 0.99)
    return beyond


def _wrong_unit(
    station: Station, values: Floats, step_days: Floats, valid: Mask, beyond: Mask
) -> Notice | None:
    """Return the notice that the values cannot be in the station's unit, if they cannot."""
    if station.kind in ("discharge", "level"):
        return None
    count, unit = int(beyond.sum()), unit_of(station)
    if count >= 10 and count > WRONG_UNIT_SHARE * valid.sum():
        typical = float(np.median(values[beyond]))
        cause = Message("many are near {value}", value=typical)
        if station.kind in TEMPERATURE_KINDS and unit != "K" and 200 < typical < 340:
            cause = Message("many are near {value}, so they are probably in kelvin", value=typical)
    elif station.kind in ("rain", "pet") and (wet := valid & (values > 0)).sum() >= 20:
        depth_mm, days = _depth_mm(station, values[wet], step_days[wet]), step_days[valid].sum()
        # No gauge reads a hundredth of a millimetre, so a dry spell is not mistaken for this.
        if (
            days < 60
            or depth_mm.sum() > LEAST_MM_PER_DAY * days
            or np.median(depth_mm) >= 0.05 * max(1.0, step_days[0] / 3)
        ):
            return None
        cause = Message(
            "they add up to {depth} mm a year, so they are probably in metres or are rates",
            depth=float(depth_mm.sum() / days * 365),
        )
    else:
        return None
    return Notice(
        "wrong_unit",
        "{station} cannot be used, as its values cannot be in {unit}: {cause}. Correct its unit.",
        station=station.label,
        unit=format_unit(unit),
        cause=cause,
    )


def _stray_notice(station: Station, seconds: Seconds) -> Notice:
    return Notice(
        "stray_dates",
        "Values of {station} that lie far from the rest of its record are left out: {count:,}. "
        "Look for a mistyped year on {dates}.",
        station=station.label,
        count=len(seconds),
        dates=[moment_at(day * DAY_S) for day in np.unique(seconds // DAY_S)[:5]],
    )


def _sign_notice(station: Station) -> Notice:
    return Notice(
        "pet_sign",
        "{station} is mostly negative, as some weather models sign evaporation, so its sign is reversed.",
        station=station.label,
    )
