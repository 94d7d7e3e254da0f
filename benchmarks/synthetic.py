"""Synthetic records with a known travel time, made without any of the product's numerics."""

import numba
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


@numba.njit
def _nonlinear_basin(
    rain_mm, pet_mm, capacity_mm, soil_power, stores, store_h, store_power, slow_share, slow_h
):
    """Hourly flow from a soil bucket, a cascade of power-law stores and a linear aquifer."""
    soil_mm, aquifer_mm, cascade_mm = capacity_mm / 2, 0.0, np.zeros(stores)
    flow_mm = np.empty(rain_mm.size)
    for hour in range(rain_mm.size):
        fill = min(soil_mm / capacity_mm, 1.0)
        runoff_mm = rain_mm[hour] * (1 - (1 - fill) ** soil_power)
        soil_mm += rain_mm[hour] - runoff_mm - pet_mm[hour] * fill
        aquifer_mm += slow_share * runoff_mm
        passed_mm = (1 - slow_share) * runoff_mm
        for store in range(stores):
            cascade_mm[store] += passed_mm
            rate = (cascade_mm[store] / 5) ** (store_power - 1) / store_h
            passed_mm = cascade_mm[store] * (1 - np.exp(-rate))
            cascade_mm[store] -= passed_mm
        flow_mm[hour] = passed_mm + aquifer_mm / slow_h
        aquifer_mm -= aquifer_mm / slow_h
    return flow_mm


def nonlinear_record(seed, years=10):
    """Daily rain, PET and flow (mm/h) from a random hourly basin, and its true response time in days.

    The gauge misses the basin's rain by a factor of about 1.4 each day, and the flow has 5% of noise. The
    truth is the crest of the mean extra flow after 1 mm more on a day, with days weighted by their rain.
    """
    rng, days = np.random.default_rng([seed, 2]), round(365.25 * years)
    daily_mm = storms(days, seed, seasonal=True)
    start, length = rng.integers(0, 24, (days, 1)), rng.integers(2, 16, (days, 1))
    rain_mm = (((np.arange(24) - start) % 24 < length) * daily_mm.to_numpy()[:, None] / length).ravel()
    pet = pd.Series(2.5 + np.sin(2 * np.pi * np.arange(days) / 365.25), daily_mm.index)
    basin = (
        rng.uniform(80, 400),
        rng.uniform(0.3, 1.5),
        int(rng.integers(1, 4)),
        np.exp(rng.uniform(np.log(8), np.log(60))),
        rng.uniform(1.1, 1.7),
        rng.uniform(0.2, 0.6),
        24 * rng.uniform(20, 100),
    )
    delay_h = int(rng.integers(0, 60))

    def flow_of(rain_mm):
        return np.pad(_nonlinear_basin(rain_mm, np.repeat(pet.to_numpy() / 24, 24), *basin), (delay_h, 0))

    usual, reach_h, extra = flow_of(rain_mm), 24 * 40, np.zeros(24 * 40)
    weights = daily_mm.to_numpy()[365:-50]
    for day in 365 + rng.choice(weights.size, 60, p=weights / weights.sum()):
        wetter = rain_mm.copy()
        wetter[24 * day : 24 * day + 24] += 1 / 24
        extra += (flow_of(wetter) - usual)[24 * day : 24 * day + reach_h]
    day_means = np.convolve(extra, np.ones(24))[:reach_h]
    crest = np.maximum(day_means - day_means.max() / 2, 0)
    truth_days = (np.arange(reach_h) - 23) @ crest / crest.sum() / 24
    flow = pd.Series(usual[: rain_mm.size].reshape(-1, 24).mean(axis=1), daily_mm.index)
    return daily_mm * rng.lognormal(0, 0.35, days), pet, flow * rng.lognormal(0, 0.05, days), truth_days
