"""Where and how a run's simulation departs from the record. Only scored steps count."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import pandas as pd

from hydrodash.analysis.results.measures import PERIODS, RunSeries
from hydrodash.core.arrays import Floats, Mask
from hydrodash.core.fitting import scores

Name = TypeVar("Name")

DURATION_POINTS = 400
FEWEST_STEPS = 6  # for a score of a year or season
SEASONS = ((12, 1, 2), (3, 4, 5), (6, 7, 8), (9, 10, 11))


@dataclass(frozen=True)
class PartScores:
    """The scores of a part of the record. One that is undefined is NaN."""

    steps: int
    validated_share: float
    nse: float
    kge: float
    rmse: float
    pbias: float
    mean_error: float  # simulated less observed


def residuals(series: RunSeries) -> Floats:
    """Return observed less simulated flow, with NaN at steps that are not scored."""
    return np.where(series.scored, series.observed - series.simulated, np.nan)


def autocorrelation(values: Floats, lags: int) -> Floats:
    """Return the autocorrelation at lags 0 to `lags`.

    A gap adds nothing, and does not bring the steps beside it together.
    """
    anomaly = np.nan_to_num(values - np.nanmean(values))
    products = np.fft.irfft(np.abs(np.fft.rfft(anomaly, 2 * len(anomaly))) ** 2)[: min(lags + 1, len(values))]
    return products / products[0] if products[0] > 0 else np.zeros_like(products)


def flow_duration(series: RunSeries) -> tuple[Floats, Floats, Floats]:
    """Return the share of time exceeded, and the observed and simulated flow at it.

    Both ends are in full detail.
    """
    observed, simulated = (np.sort(flow[series.scored])[::-1] for flow in (series.observed, series.simulated))
    count = len(observed)
    spread = (1 - np.cos(np.linspace(0, np.pi, DURATION_POINTS))) / 2
    ranks = np.unique(np.round(spread * (count - 1)).astype(int))
    return (ranks + 1) / (count + 1), observed[ranks], simulated[ranks]


def average_year(series: RunSeries) -> pd.DataFrame:
    """Average the input, observed and simulated flow by month, 1 to 12.

    A month with no scored step is NaN.
    """
    columns = {"input": series.input, "observed": series.observed, "simulated": series.simulated}
    frame = pd.DataFrame(columns, index=pd.DatetimeIndex(series.time))[series.scored]
    return frame.groupby(frame.index.month).mean().reindex(range(1, 13))


def scores_by_year(series: RunSeries) -> dict[int, PartScores]:
    years = pd.DatetimeIndex(series.time).year.to_numpy()
    return _scores_of(series, {int(year): years == year for year in np.unique(years)})


def scores_by_season(series: RunSeries) -> dict[tuple[int, ...], PartScores]:
    """Score each season. The keys are the seasons' months."""
    months = pd.DatetimeIndex(series.time).month
    return _scores_of(series, {season: months.isin(season) for season in SEASONS})


def _scores_of(series: RunSeries, parts: dict[Name, Mask]) -> dict[Name, PartScores]:
    found = {}
    for name, part in parts.items():
        if len(steps := np.flatnonzero(part & series.scored)) >= FEWEST_STEPS:
            pair = series.observed[steps], series.simulated[steps]
            found[name] = PartScores(
                steps=len(steps),
                validated_share=float(np.mean(series.period[steps] == PERIODS.index("validation"))),
                nse=scores.nse(*pair),
                kge=scores.kge(*pair),
                rmse=scores.rmse(*pair),
                pbias=scores.pbias(*pair),
                mean_error=float(np.mean(pair[1] - pair[0])),
            )
    return found
