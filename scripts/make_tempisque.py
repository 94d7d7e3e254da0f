"""Make the synthetic series of the Tempisque example: `python scripts/make_tempisque.py`.

Daily rain is a correlated random field, seen at the gauges and at hidden points in each catchment.
Flow comes from an hourly model that Hydrodash does not offer: infiltration excess, a Pareto soil
store, a cascade of channel stores and a non-linear aquifer. Both are then spoiled with gauge error.
"""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import signal, stats

from hydrodash.examples import TEMPISQUE_CREDIT
from hydrodash.records.folder import write_folder
from hydrodash.records.project import NO_GAUGE, Project, Station

FOLDER = Path(__file__).parent.parent / "data" / "tempisque"
SEED = 1983
FIRST_DAY = "1980-05-01"
DAYS = pd.date_range("1977-05-01", "1985-12-31", name="date")  # three years to fill the stores

RAIN_GAUGES = [  # id, name, latitude, longitude, elevation, owner
    ("TBRN1", "Liberia", 10.6, -85.5333, 85, "IMN"),
    ("TBRN2", "Hacienda La Flor", 10.65, -85.5333, 50, "IMN"),
    ("TBRN4", "Cañas Dulces", 10.7333, -85.4833, 100, "IMN"),
    ("TBRN5", "Hacienda Guachipelín", 10.75, -85.3833, 520, "ICE"),
    ("TBRN6", "Boriquén", 10.8167, -85.4167, 580, "ICE"),
    ("TBRN7", "Quebrada Grande", 10.85, -85.5, 366, "IMN"),
    ("TBRN8", "Hacienda Santa María", 10.75, -85.3, 825, "IMN"),
    ("TBRN10", "Fortuna", 10.6833, -85.2, 430, "ICE"),
]
FLOWS_TO = {"TBRN5": "TBCA2", "TBRN6": "TBCA3"}  # Every other gauge drains to none of the project's.

# Mid-month values from January, at sea level.
WET_DAY_CHANCE = [0.03, 0.02, 0.03, 0.10, 0.46, 0.62, 0.42, 0.54, 0.72, 0.68, 0.32, 0.08]
WET_DAY_MEAN_MM = [3, 3, 4, 7, 12, 12, 9, 15, 16, 17, 10, 4]
PET_MM = [4.6, 5.2, 5.6, 5.4, 4.4, 3.8, 4.0, 3.9, 3.5, 3.4, 3.5, 4.0]
TEMPERATURE_C = [26.7, 27.3, 28.1, 28.7, 28.0, 27.0, 26.9, 26.8, 26.3, 26.1, 26.1, 26.3]
RAIN_GAIN_PER_KM = 0.55  # with height
STORM_SIZE_KM = 14.0  # local storms correlate as exp(-distance / size)
REGIONAL_SHARE = 0.3  # of the variance: wet and dry spells that cover the whole region
SPELL_PERSISTENCE = 0.7
DEPTH_SHAPE = 0.9  # of the gamma distribution of a wet day's rain
RAIN_GAUGE_ERROR = 0.2
FLOW_GAUGE_ERROR = 0.15
LEAKAGE_SHARE = 0.5  # of recharge, which passes under the gauge through volcanic rock


@dataclass(frozen=True)
class Catchment:
    station: Station
    points: tuple[tuple[float, float, float], ...]  # latitude, longitude and elevation of equal parts
    soil_mm: float  # the deepest soil
    soil_shape: float
    infiltration_mm_per_hour: float
    recharge_share: float  # of saturation excess; the rest runs to the channel
    channel_hours: float  # mean delay of three equal stores
    aquifer_mm: float  # the storage at which it yields 1 mm a day


CATCHMENTS = [
    Catchment(
        Station(
            "TBCA2", "discharge", "Coyolar (Río Colorado)", 10.6689, -85.4844, 76.7, 128.2, "m3/s", "ICE"
        ),
        (
            (10.69, -85.45, 160),
            (10.72, -85.42, 300),
            (10.73, -85.37, 520),
            (10.76, -85.39, 540),
            (10.77, -85.35, 780),
            (10.80, -85.35, 1200),
        ),
        soil_mm=1300,
        soil_shape=1.2,
        infiltration_mm_per_hour=32,
        recharge_share=0.5,
        channel_hours=42,
        aquifer_mm=55,
    ),
    Catchment(
        Station(
            "TBCA3", "discharge", "El Ponchote (Río Salitral)", 10.8047, -85.4711, 258, 26.2, "m3/s", "ICE"
        ),
        ((10.81, -85.45, 380), (10.825, -85.42, 600), (10.81, -85.39, 800), (10.83, -85.37, 1250)),
        soil_mm=1300,
        soil_shape=1.2,
        infiltration_mm_per_hour=32,
        recharge_share=0.5,
        channel_hours=20,
        aquifer_mm=55,
    ),
]


def seasonal(by_month: list[float]) -> np.ndarray:
    return np.interp(DAYS.day_of_year, (np.arange(12) + 0.5) * 365.25 / 12, by_month, period=365.25)


def red_noise(random: np.random.Generator, persistence: float) -> np.ndarray:
    """A daily AR(1) series of unit variance."""
    return signal.lfilter([np.sqrt(1 - persistence**2)], [1, -persistence], random.standard_normal(len(DAYS)))


def rain_field(random: np.random.Generator, points: np.ndarray) -> np.ndarray:
    """Daily rain in mm, a column for each row of latitude, longitude and elevation."""
    km = points[:, :2] * [110.6, 109.4]
    distance = np.linalg.norm(km[:, None] - km[None], axis=2)
    spread = np.linalg.cholesky(np.exp(-distance / STORM_SIZE_KM))
    local = random.standard_normal((len(DAYS), len(points))) @ spread.T
    regional = red_noise(random, SPELL_PERSISTENCE)[:, None]
    rank = stats.norm.sf(np.sqrt(REGIONAL_SHARE) * regional + np.sqrt(1 - REGIONAL_SHARE) * local)
    # A day is wet when it ranks among the wettest `chance` of days, and the wetter the higher it ranks.
    rank_among_wet = np.minimum(rank / seasonal(WET_DAY_CHANCE)[:, None], 1.0)
    depth = stats.gamma.isf(rank_among_wet, DEPTH_SHAPE) / DEPTH_SHAPE
    return depth * seasonal(WET_DAY_MEAN_MM)[:, None] * (1 + RAIN_GAIN_PER_KM * points[:, 2] / 1000)


def storm_hours(random: np.random.Generator) -> np.ndarray:
    """Each hour's share of its day's rain: one storm of two to eight hours."""
    shares = np.zeros((len(DAYS), 24))
    for day in shares:
        hours = random.integers(2, 9)
        start = random.integers(6, 18) - hours // 2
        day[start : start + hours] = random.dirichlet(np.full(hours, 2.0))
    return shares


def point_runoff(catchment: Catchment, rain_mm: np.ndarray, pet_mm: np.ndarray) -> tuple[np.ndarray, ...]:
    """Hourly surface runoff and recharge of one part of a catchment."""
    capacity = catchment.soil_mm / (1 + catchment.soil_shape)
    exponent = catchment.soil_shape / (1 + catchment.soil_shape)
    surface, recharge = np.zeros((2, len(rain_mm)))
    soil = 0.0
    for hour, (rain, pet) in enumerate(zip(rain_mm.tolist(), pet_mm.tolist(), strict=True)):
        infiltrated = min(rain, catchment.infiltration_mm_per_hour)
        saturated_share = 1 - (1 - soil / capacity) ** exponent
        excess = max(infiltrated * saturated_share, soil + infiltrated - capacity)
        soil = min(capacity, soil + infiltrated - excess)
        soil -= pet * soil / capacity
        recharge[hour] = catchment.recharge_share * excess
        surface[hour] = rain - infiltrated + excess - recharge[hour]
    return surface, recharge


def river_flow(catchment: Catchment, rain_mm: np.ndarray, hours: np.ndarray) -> np.ndarray:
    """Daily mean flow in m3/s from the daily rain of each part."""
    pet = np.repeat(seasonal(PET_MM) / 24, 24)
    parts = [point_runoff(catchment, (part[:, None] * hours).ravel(), pet) for part in rain_mm.T]
    flow, recharge = np.mean(parts, axis=0)
    kept = catchment.channel_hours / (catchment.channel_hours + 3)
    for _store in range(3):
        flow = signal.lfilter([1 - kept], [1, -kept], flow)
    aquifer = catchment.aquifer_mm
    for hour, inflow in enumerate(recharge.tolist()):
        outflow = (aquifer / catchment.aquifer_mm) ** 2 / 24
        aquifer += (1 - LEAKAGE_SHARE) * inflow - outflow
        flow[hour] += outflow
    return flow.reshape(-1, 24).sum(axis=1) * catchment.station.area_km2 / 86.4


def make_project() -> Project:
    random = np.random.default_rng(SEED)
    gauges = [
        Station(id, "rain", name, latitude, longitude, elevation, unit="mm", source=owner)
        for id, name, latitude, longitude, elevation, owner in RAIN_GAUGES
    ]
    points = [gauge[2:5] for gauge in RAIN_GAUGES] + [point for c in CATCHMENTS for point in c.points]
    rain = rain_field(random, np.array(points))
    hours = storm_hours(random)

    values = {}
    for gauge, true_mm in zip(gauges, rain.T, strict=False):
        values[gauge.id] = (true_mm * random.lognormal(0, RAIN_GAUGE_ERROR, len(DAYS))).round(1)
    first = len(gauges)
    for catchment in CATCHMENTS:
        flow = river_flow(catchment, rain[:, first : first + len(catchment.points)], hours)
        first += len(catchment.points)
        # Half of the error's variance is a rating curve that drifts, half is each day's reading.
        error = (red_noise(random, 0.98) + random.standard_normal(len(DAYS))) / np.sqrt(2)
        values[catchment.station.id] = (flow * np.exp(FLOW_GAUGE_ERROR * error)).round(3)

    thermometer = Station("TBTA1", "temperature", "Liberia (°C)", *RAIN_GAUGES[0][2:5], unit="degC")
    cooling = 0.3 * np.log1p(rain[:, 0])
    temperature = seasonal(TEMPERATURE_C) + 0.7 * red_noise(random, 0.7) - cooling + cooling.mean()
    values[thermometer.id] = temperature.round(1)

    gauges += [catchment.station for catchment in CATCHMENTS]
    stations = [*(replace(each, flows_to=FLOWS_TO.get(each.id, NO_GAUGE)) for each in gauges), thermometer]
    return Project(
        name="Tempisque",
        stations={station.id: station for station in stations},
        series={id: pd.Series(series, DAYS, name=id)[FIRST_DAY:] for id, series in values.items()},
        credit=TEMPISQUE_CREDIT,
        synthetic=True,
        default_pair=("TBRN5", "TBCA2"),
    )


if __name__ == "__main__":
    write_folder(make_project(), FOLDER)
