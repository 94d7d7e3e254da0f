"""Synthetic records with a known travel time, made without any of the product's numerics."""

import numpy as np
import pandas as pd
from scipy import signal


def storms(steps, seed=0, freq="D", seasonal=False):
    rng = np.random.default_rng(seed)
    time = pd.date_range("2001-01-01", periods=steps, freq=freq)
    chance = 0.35 - seasonal * 0.3 * np.cos(2 * np.pi * time.day_of_year.to_numpy() / 365.25)
    return pd.Series(rng.gamma(0.7, 14, steps) * (rng.random(steps) < chance), time)


def routed(rain, distribution, parts=48):
    """Spread each step's rain over `parts`, route it through a SciPy distribution, and average back."""
    fine = np.repeat(rain.to_numpy(), parts)
    kernel = np.diff(distribution.cdf((np.arange(fine.size + 1) - 0.5) / parts))
    flow = np.maximum(signal.fftconvolve(fine, kernel)[: fine.size], 0)
    return pd.Series(flow.reshape(-1, parts).mean(axis=1), rain.index)


def soil_runoff(rain, capacity_mm, exponent, evaporation_mm):
    store, runoff = capacity_mm / 2, []
    for depth in rain:
        quick = depth * min(1, (store + depth / 2) / capacity_mm) ** exponent
        store += depth - quick
        runoff.append(quick + max(0, store - capacity_mm))
        fill = min(store / capacity_mm, 1)
        store = max(0, fill * capacity_mm - evaporation_mm * fill * (2 - fill))
    return pd.Series(runoff, rain.index)


def ar1(steps, rho, seed):
    """Unit variance."""
    shocks = np.random.default_rng([seed, 1]).normal(size=steps + 200)
    return signal.lfilter([np.sqrt(1 - rho**2)], [1, -rho], shocks)[200:]
