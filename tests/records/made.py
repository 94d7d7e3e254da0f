"""Small projects made in memory."""

import numpy as np
import pandas as pd

from hydrodash.records.project import Project, Station

KINDS = {"P": "rain", "Q": "discharge", "H": "level", "E": "pet", "T": "temperature"}


def series(values, start="2021-01-01", freq="D", tz=None):
    return pd.Series(values, pd.date_range(start, periods=len(values), freq=freq, tz=tz), dtype=float)


def dated(values):
    return pd.Series(list(values.values()), pd.to_datetime(list(values)), dtype=float)


def project(*stations, **records):
    """The first letter of an id gives the kind of a station that is not given."""
    usual = {id: Station(id, KINDS[id[0]]) for id in records}
    return Project("Test", usual | {station.id: station for station in stations}, records)


def codes(notices):
    return [notice.code for notice in notices]


def basin(seed=0, years=10):
    """Four rain gauges that share their storms, and a river of 86.4 km2 that carries half of the rain."""
    random = np.random.default_rng(seed)
    days = 365 * years
    storms = random.gamma(0.8, 14, days) * (random.random(days) < 0.4)
    records = {f"P{n}": series((storms * random.lognormal(0, 0.3, days)).round(1), "2001") for n in range(4)}
    response = 0.5 * 0.25 * 0.75 ** np.arange(60)
    records["Q"] = series((np.convolve(storms, response)[:days] + 0.05).round(3), "2001")
    return project(Station("Q", "discharge", area_km2=86.4), **records)
