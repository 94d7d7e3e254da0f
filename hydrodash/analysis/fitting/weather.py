"""The temperature and potential evaporation that a model is given, from whichever series a project has."""

from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np
import pandas as pd

from hydrodash.analysis.fitting import gaps
from hydrodash.core.arrays import Floats
from hydrodash.core.weather import pet
from hydrodash.messages import Notice
from hydrodash.records.align import Aligned
from hydrodash.records.project import EXTREME_KINDS, Project, Station

PetSource = Literal["series", "hargreaves", "temperature", "constant"]  # The best comes first.
LEAST_SUPPORT_SHARE = 0.3  # of the steps, that a PET or temperature series must cover to be used
SHORTEST_DAY = pd.Timedelta(hours=23)  # when the clocks go forward


@dataclass(frozen=True)
class Weather:
    """The weather on the steps of a pair, with its gaps filled.

    None stands for a series that the project lacks.
    """

    measured_pet_mm: Floats | None
    temperature_c: Floats | None
    extremes_c: tuple[Floats, Floats] | None  # each day's highest and lowest temperature
    latitude: float | None

    def limited_to(self, source: PetSource) -> "Weather":
        """Return this weather without the series that would give PET in a better way than `source`."""
        better = ("measured_pet_mm", "extremes_c", "temperature_c")[: get_args(PetSource).index(source)]
        return replace(self, **dict.fromkeys(better))

    def pet_mm(
        self, time: pd.DatetimeIndex, step_days: float, notices: list[Notice]
    ) -> tuple[PetSource, Floats]:
        """Return each step's PET: the series, else Hargreaves' formula, else Oudin's, else a constant."""
        if self.measured_pet_mm is not None:
            return "series", np.maximum(self.measured_pet_mm, 0.0)
        if self.temperature_c is None:
            notices.append(
                Notice(
                    "constant_pet",
                    "With no PET or temperature series, "
                    "evaporation is taken as {rate:.0f} mm a day all year.",
                    rate=pet.CONSTANT_MM_PER_DAY,
                )
            )
            return "constant", np.full(len(time), pet.CONSTANT_MM_PER_DAY * step_days)
        if self.latitude is None:
            notices.append(
                Notice(
                    "no_latitude",
                    "No station has a latitude, so PET from temperature assumes the sun of the equator.",
                )
            )
        day, latitude = time.day_of_year.to_numpy() + step_days // 2, self.latitude or 0.0
        if self.extremes_c is not None:
            return "hargreaves", pet.hargreaves_mm_per_day(*self.extremes_c, day, latitude) * step_days
        return "temperature", pet.oudin_mm_per_day(self.temperature_c, day, latitude) * step_days


def weather_of(
    project: Project,
    main: list[Station],
    support: list[Station],
    aligned: Aligned,
    notices: list[Notice],
    least_share: float = LEAST_SUPPORT_SHARE,
) -> Weather:
    """Gather the weather of the `main` pair, from its `support` stations that cover enough of it."""
    series = {
        station.kind: gaps.fill_by_month(aligned.values[station.id], aligned.time)
        for station in support
        if station.kind not in EXTREME_KINDS and covers_enough(aligned.values[station.id], least_share)
    }
    temperature_c, extremes_c = series.get("temperature"), None
    if len(extremes := [station for station in support if station.kind in EXTREME_KINDS]) == 2:
        highest_c, lowest_c = (aligned.values[station.id] for station in extremes)
        middle_c = (highest_c + lowest_c) / 2
        if covers_enough(middle_c, least_share):
            extremes_c = _daily_extremes(project, extremes, aligned, notices)
            if temperature_c is None:
                temperature_c = gaps.fill_by_month(middle_c, aligned.time)
    latitude = next((s.latitude for s in (*support, *main) if s.latitude is not None), None)
    return Weather(series.get("pet"), temperature_c, extremes_c, latitude)


def modelled_rain_notices(inputs: list[Station]) -> list[Notice]:
    """Return the warning, if it is due, that the rain was not measured."""
    if modelled := [station.label for station in inputs if station.kind == "rain" and station.modelled]:
        return [
            Notice(
                "modelled_rain",
                "The rain of {station} comes from a weather model, not from a gauge. A model misplaces "
                "storms in time and space, so it is poor ground for a travel time.",
                station=modelled,
            )
        ]
    return []


def covers_enough(values: Floats, least_share: float = LEAST_SUPPORT_SHARE) -> bool:
    """Tell whether a series has values, and on this share of its steps."""
    return bool(np.count_nonzero(np.isfinite(values)) >= max(1, least_share * values.size))


def _daily_extremes(
    project: Project, stations: list[Station], aligned: Aligned, notices: list[Notice]
) -> tuple[Floats, Floats] | None:
    """Return the highest and lowest temperatures, if they give the daily range that Hargreaves needs."""
    highest_c, lowest_c = (aligned.values[station.id] for station in stations)
    ordered = highest_c > lowest_c
    within_days = any(project.series[s.id].index.diff().median() < SHORTEST_DAY for s in stations)
    if within_days or ordered.sum() < np.isfinite(highest_c - lowest_c).sum() / 2:
        notices.append(
            Notice(
                "no_daily_range",
                "{highest} and {lowest} do not give a daily range of temperature: they are swapped, equal, "
                "or for steps shorter than a day. Hargreaves' formula is not used.",
                highest=stations[0].id,
                lowest=stations[1].id,
            )
        )
        return None
    return (
        gaps.fill_by_month(np.where(ordered, highest_c, np.nan), aligned.time),
        gaps.fill_by_month(np.where(ordered, lowest_c, np.nan), aligned.time),
    )
