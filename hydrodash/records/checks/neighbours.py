"""Checks of a record against its neighbours. They see corrected values, so a correction clears them."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import pandas as pd

from hydrodash.messages import Days, InputError, Notice
from hydrodash.records.align import Aligned, align
from hydrodash.records.checks.finding import Finding
from hydrodash.records.coordinates import apart_km
from hydrodash.records.grid import LEAST_COVER
from hydrodash.records.project import OUTPUT_KINDS, Kind, Project
from hydrodash.records.units import mm_per_step, unit_of

NEIGHBOURS = 5
BREAK_SIZE = 0.2  # change in the slope of a double-mass curve
BREAK_SIGNIFICANCE = 1.63  # the 1% point of a standardised cumulative sum
LEAST_MONTHS = 24  # on each side of a break


def check(project: Project, id: str) -> Iterator[Finding]:
    kind = project.stations[id].kind
    if kind == "rain":
        yield from _accumulated_rain(project, id)
    if kind in ("rain", "discharge"):
        yield from _double_mass_break(project, id)
    if kind in OUTPUT_KINDS:
        yield from _early_flow(project, id)
    if kind == "discharge":
        yield from _odd_runoff_ratios(project, id)


def _nearest(project: Project, id: str, kind: Kind) -> list[str]:
    """List the other stations of a kind that have a series, the nearest first."""
    others = [station for station in project.recorded(kind) if station.id != id]
    others.sort(key=lambda station: apart_km(station, project.stations[id]))
    return [station.id for station in others[:NEIGHBOURS]]


def _by_day(project: Project, id: str, others: list[str]) -> Aligned | None:
    """Return a record by day, or by its own step where that is longer."""
    for daily in (True, False):
        with suppress(InputError):
            return align(project, [id], others, daily=daily)
    return None


def _with_rain(project: Project, id: str, daily: bool) -> tuple[str, Aligned] | None:
    """Return the nearest rain gauge that shares a year with the station, or else the one that shares most."""
    found = []
    for gauge in _nearest(project, id, "rain"):
        with suppress(InputError):
            pair = align(project, [gauge, id])
            pair = align(project, [gauge, id], daily=True) if daily and pair.step_days < 1 else pair
            days = np.isfinite(pair.values[gauge] + pair.values[id]).sum() * pair.step_days
            if days >= 365:
                return gauge, pair
            found.append((days, gauge, pair))
    return max(found, key=lambda option: option[0])[1:] if found else None


def _accumulated_rain(project: Project, id: str) -> Iterator[Finding]:
    others = _nearest(project, id, "rain")
    days = _by_day(project, id, others)
    if days is None or days.step_days != 1 or np.count_nonzero(days.values[id] >= 1) < 30:
        return
    rain = pd.Series(days.values[id], days.time)
    around = pd.DataFrame({other: days.values[other] for other in others}, days.time)
    usual, most = around.median(axis=1), around.max(axis=1)
    heavy = rain >= rain[rain >= 1].quantile(0.9)
    quiet = ~(rain > 0)
    silent_days = quiet.groupby((~quiet).cumsum()).cumsum().shift(1)
    gap_days = rain.isna().groupby(rain.notna().cumsum()).cumsum().shift(1)
    # The neighbours had this rain, but on the days before, when this gauge shows none.
    late = (silent_days >= 2) & (around.count(axis=1) >= 2) & (most < rain / 4)
    late &= (usual.rolling(2).min().shift(1) >= 3) & (usual.rolling(3, 2).sum().shift(1) >= rain / 2)
    suspects = days.time[heavy & (late | (gap_days.between(1, 7) & ~(most >= rain / 2)))]
    if len(suspects):
        notice = Notice(
            "accumulated",
            "Days that may hold several days' rain: {count:,}. The largest has {mm} mm, on {day}.",
            count=len(suspects),
            mm=float(rain[suspects].max()),
            day=rain[suspects].idxmax(),
        )
        starts = suspects - pd.to_timedelta(silent_days[suspects].clip(upper=7).to_numpy(), unit="D")
        yield Finding(notice, tuple(zip(starts.to_pydatetime(), suspects.to_pydatetime(), strict=True)))


def double_mass(project: Project, id: str) -> pd.DataFrame:
    """Return monthly means of the station (`own`) and its neighbours (`others`), as shares of totals."""
    others = _nearest(project, id, project.stations[id].kind)
    days = _by_day(project, id, others) if others else None
    if days is None:
        return pd.DataFrame(columns=["own", "others"])
    table = pd.DataFrame(days.values, days.time)
    by_month = table.resample("MS")
    steps = by_month.size().index.days_in_month.to_numpy()[:, None] / days.step_days
    months = by_month.mean().where(by_month.count() >= LEAST_COVER * np.floor(steps))
    own = months.pop(id)
    # Scale each neighbour to this station, so that one that drops out does not bend the curve.
    shared = months.notna() & own.notna().to_numpy()[:, None]
    scale = shared.mul(own, axis=0).sum() / months.where(shared).sum()
    reference = (months * scale.where(np.isfinite(scale) & (shared.sum() >= 12))).median(axis=1)
    curve = pd.DataFrame({"own": own, "others": reference}).dropna()
    return curve / curve.sum() if (curve.sum() > 0).all() else curve.iloc[:0]


def _double_mass_break(project: Project, id: str) -> Iterator[Finding]:
    curve = double_mass(project, id)
    if len(curve) < 2 * LEAST_MONTHS:
        return
    departure = (curve["own"] - curve["others"]).to_numpy()
    drift = np.abs(np.cumsum(departure))
    at = LEAST_MONTHS + int(np.argmax(drift[LEAST_MONTHS - 1 : len(curve) - LEAST_MONTHS]))
    before, after = curve.iloc[:at].sum(), curve.iloc[at:].sum()
    if min(*before, *after) <= 0 or drift[at - 1] <= BREAK_SIGNIFICANCE * departure.std() * math.sqrt(
        len(curve)
    ):
        return
    ratio = (after["own"] / after["others"]) / (before["own"] / before["others"])
    if abs(math.log(ratio)) > math.log1p(BREAK_SIZE):
        yield Finding(
            Notice(
                "double_mass",
                "From about {day} it records {ratio:.2f} times as much as before, relative to its "
                "neighbours. The gauge, or a neighbour, may have moved or changed.",
                day=curve.index[at],
                ratio=float(ratio),
            )
        )


def runoff_ratios(project: Project, id: str) -> tuple[str, pd.DataFrame] | None:
    """Return the rain gauge, and each year's `rain_mm`, `runoff_mm` and `ratio` on the days with both."""
    station = project.stations[id]
    found = _with_rain(project, id, daily=True)
    if found is None or not (depth := mm_per_step(unit_of(station), station.area_km2, found[1].step_days)):
        return None
    gauge, pair = found
    table = pd.DataFrame(
        {"rain_mm": pair.values[gauge], "runoff_mm": pair.values[id] * depth}, pair.time
    ).dropna()
    by_year = table.groupby(table.index.year)
    years = by_year.sum()[by_year.size() * pair.step_days >= LEAST_COVER * 365]
    years = years[years["rain_mm"] > 0]
    return (gauge, years.assign(ratio=years["runoff_mm"] / years["rain_mm"])) if len(years) else None


def _odd_runoff_ratios(project: Project, id: str) -> Iterator[Finding]:
    found = runoff_ratios(project, id)
    if found is None:
        return
    gauge, ratio = project.stations[found[0]].label, found[1]["ratio"]
    usual = float(ratio.median())
    if not 0.005 <= usual <= 1:
        yield Finding(
            Notice(
                "runoff_ratio",
                "In a typical year the runoff is {ratio} times the rain at {gauge}. Check the unit, the "
                "catchment area, and whether that gauge stands for the catchment.",
                ratio=usual,
                gauge=gauge,
            )
        )
        return
    spread = 1.4826 * float((ratio - usual).abs().median())
    odd = ratio[((ratio - usual).abs() > max(4 * spread, 0.25)) | (ratio > max(1.1, usual + 0.25))]
    if len(odd) and len(ratio) >= 4:
        notice = Notice(
            "runoff_ratio_year",
            "The ratio of runoff to the rain at {gauge} is usually {usual:.2f}, but {ratios:.2f} in {years}.",
            gauge=gauge,
            usual=usual,
            ratios=odd.tolist(),
            years=odd.index.tolist(),
        )
        yield Finding(
            notice, tuple((pd.Timestamp(year, 1, 1), pd.Timestamp(year, 12, 31)) for year in odd.index)
        )


def _early_flow(project: Project, id: str) -> Iterator[Finding]:
    found = _with_rain(project, id, daily=False)
    if found is None or found[1].step_days > 1:
        return
    gauge, pair = found
    rain = pair.values[gauge]
    rise = np.maximum(np.diff(pair.values[id], prepend=np.nan), 0)
    reach = min(max(3, round(1 / pair.step_days)), 48)
    fits = {lag: _correlation(rain, np.roll(rise, -lag)) for lag in range(-reach, reach + 1)}
    best = max(fits, key=lambda lag: fits[lag])
    if best < 0 and fits[best] > max(0.2, 1.1 * max(fits[lag] for lag in range(reach + 1))):
        yield Finding(
            Notice(
                "early_flow",
                "The river rises {lead} before the rain at {gauge}. The two are probably stamped "
                "differently, as when rain is entered on the morning it is read. A shift corrects this.",
                lead=Days(-best * pair.step_days),
                gauge=project.stations[gauge].label,
            )
        )


def _correlation(one: np.ndarray, other: np.ndarray) -> float:
    both = np.isfinite(one + other)
    if both.sum() < 100 or not (np.ptp(one[both]) and np.ptp(other[both])):
        return 0.0
    return float(np.corrcoef(one[both], other[both])[0, 1])
