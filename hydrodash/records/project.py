"""A project in memory: stations, their series and map layers."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import pandas as pd

from hydrodash.messages import Notice

Kind = Literal["rain", "discharge", "level", "pet", "temperature", "temperature_max", "temperature_min"]
OUTPUT_KINDS: tuple[Kind, ...] = ("discharge", "level")
# What a flow or level stands for: a moment, or the mean of the step that starts or ends on its date.
Sampling = Literal["", "instant", "mean", "mean_before"]
NO_GAUGE = "none"  # the `flows_to` of a station that drains to no gauge of the project
EXTREME_KINDS: tuple[Kind, ...] = ("temperature_max", "temperature_min")  # each day's highest and lowest
TEMPERATURE_KINDS: tuple[Kind, ...] = ("temperature", *EXTREME_KINDS)


@dataclass(frozen=True)
class Corrections:
    """Optional corrections of a record, applied when it is used. The stored values stay as read."""

    trace_mm: float = 0.0  # what a trace day counts as
    wetting_loss_mm: float = 0.0  # added per rain day
    catch_factor: float = 1.0
    shift_steps: int = 0  # positive moves the record later


@dataclass(frozen=True)
class Station:
    id: str
    kind: Kind
    name: str = ""
    latitude: float | None = None
    longitude: float | None = None
    elevation_m: float | None = None
    area_km2: float | None = None
    unit: str = ""  # of its series; empty means the kind's usual unit
    source: str = ""
    areal: bool = False  # a mean over a catchment, with no position of its own
    warning_flow: float | None = None  # in `unit`
    excluded: tuple[tuple[dt.date, dt.date], ...] = ()  # first and last days left out of calibration
    corrections: Corrections = Corrections()
    flows_to: str = ""  # the id of the first river gauge downstream, or NO_GAUGE; empty means unknown
    modelled: bool = False  # its series comes from a weather model, not from an instrument
    demand: tuple[float, ...] = ()  # withdrawals in `unit`: one value, or one for each month from January
    environmental_flow: tuple[float, ...] = ()  # what must stay in the river, in the same form
    sampling: Sampling = ""  # empty leaves it to be judged from the rain

    @property
    def label(self) -> str:
        return self.name or self.id


@dataclass(frozen=True)
class Project:
    """Each series is float64 on a sorted, unique DatetimeIndex; NaN or an absent row is missing.

    A trace of rain is stored as -0.0, which counts as zero unless a correction asks for it.
    """

    name: str
    stations: Mapping[str, Station]
    series: Mapping[str, pd.Series]
    layers: Mapping[str, dict[str, Any]] = field(default_factory=dict)  # GeoJSON in WGS 84, by name
    credit: str = ""
    synthetic: bool = False
    default_pair: tuple[str, str] | None = None  # input and output to open with
    notices: tuple[Notice, ...] = ()  # from reading its folder; results repeat them

    def span(self) -> tuple[dt.date, dt.date] | None:
        """Return the first and last day of all its series, or None if it has none."""
        ends = [each.index[at].date() for each in self.series.values() if len(each) for at in (0, -1)]
        return (min(ends), max(ends)) if ends else None

    def of_kind(self, *kinds: Kind) -> list[Station]:
        return [station for station in self.stations.values() if station.kind in kinds]

    def recorded(self, *kinds: Kind) -> list[Station]:
        """Return the stations of these kinds that have a series. No series is loaded."""
        with_series = set(self.series)
        return [station for station in self.of_kind(*kinds) if station.id in with_series]
