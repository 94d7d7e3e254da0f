"""Generated projects of any size, for the page tests and benchmarks."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from hydrodash.records.project import Project, Station


def generated_project(name, *, rain_gauges=2, rivers=1, steps=1500, step="D", seed=0):
    """River j drains rain gauge j through two linear stores. The last gauge of several sees other storms."""
    rng = np.random.default_rng(seed)
    time = pd.date_range("2000-01-01", periods=steps, freq=step)

    def storms():
        return rng.exponential(12, steps) * (rng.random(steps) < 0.3)

    def place():
        return {"latitude": 10 + rng.random(), "longitude": -85 + rng.random()}

    def store(rain, constant):
        return lfilter([1 / constant], [1, 1 / constant - 1], rain)

    shared = storms()
    rains = [shared * rng.lognormal(0, 0.3, steps) for _gauge in range(rain_gauges)]
    if rain_gauges > 1:
        rains[-1] = storms()
    stations = [Station(f"P{index}", "rain", f"Rain {index}", **place()) for index in range(rain_gauges)]
    values = list(rains)
    for index in range(rivers):
        rain = rains[index % rain_gauges]
        flow = 0.5 * store(rain, 2 + index / 4) + 0.3 * store(rain, 30)
        stations.append(Station(f"Q{index}", "discharge", f"River {index}", area_km2=86.4, **place()))
        values.append(0.2 + flow * rng.lognormal(0, 0.05, steps))
    series = {station.id: pd.Series(each, time) for station, each in zip(stations, values, strict=True)}
    return Project(name, {station.id: station for station in stations}, series, synthetic=True)
