"""Gap filling, forecasts and seasonal outlooks over the validation years of the daily sample basins."""

import sys
import time
from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.basins import fit
from benchmarks.reference import REFERENCE_DATA
from hydrodash.analysis.prediction.hindcast import hindcast_starts, track_record
from hydrodash.analysis.prediction.outlook import Forecaster
from hydrodash.analysis.prediction.record import FittedModel
from hydrodash.analysis.prediction.simulation import fill_record
from hydrodash.core.fitting.scores import nse
from hydrodash.core.prediction.verification import crps
from hydrodash.records.folder import read_folder

SAMPLE = REFERENCE_DATA / "sample"
GAP_DAYS = 30
LEADS = (1, 3, 7)
HORIZONS = (7, 30, 90)


def daily_basins():
    index = pd.read_csv(SAMPLE / "index.csv", index_col=0)
    return index[index.step == "daily"].sort_index()


def gap_scores(model):
    """Cut 30 days out of every 60 of the validation years, and fill them."""
    project, start = model.result.own_records, model.result.validation_start
    flow = project.series["Q"].asfreq("D")
    days = (flow.index - pd.Timestamp(start)).days
    cut = (days > 0) & (days // GAP_DAYS % 2 == 1) & (days < days[-1] // GAP_DAYS * GAP_DAYS)
    gapped = flow.mask(cut)
    filled = fill_record(model, replace(project, series={**project.series, "Q": gapped})).frame
    truth = flow[cut].dropna()
    filled, line = filled.loc[truth.index], gapped.interpolate()[truth.index]
    ratio = np.sqrt(np.mean((filled.flow - truth) ** 2) / np.mean((line - truth) ** 2))
    return {"gap ratio": ratio, "gap band": truth.between(filled.low, filled.high).mean()}


def forecast_scores(forecaster, every=5):
    """The members' median, given the rain that fell, against the last observed flow."""
    record = forecaster.record
    rain, flow = record.aligned.values["P"], record.observed
    first = record.step_at(pd.Timestamp(record.result.validation_start))
    starts = np.arange(first, forecaster.last_start - 7, every)
    starts = np.array([s for s in starts if np.isfinite(flow[s - 1 : s + 7] + rain[s - 1 : s + 7]).all()])
    medians = np.array([np.median(forecaster.ensemble(s, 7, rain[s : s + 7]).flow, axis=0) for s in starts])
    scores = {}
    for lead in LEADS:
        truth = flow[starts + lead - 1]
        scores[f"nse {lead}"] = nse(truth, medians[:, lead - 1])
        scores[f"beats {lead}"] = scores[f"nse {lead}"] > nse(truth, flow[starts - 1])
    return scores


def outlook_scores(forecaster):
    began = time.process_time()
    forecaster.outlook()
    drawn = time.process_time()
    record = track_record(forecaster, forecaster.last_start, 90)
    scores = {"outlook seconds": drawn - began, "hindcast seconds": time.process_time() - drawn}
    for skill in record.skills:
        scores |= {f"skill {skill.days}": skill.over_climatology, f"band {skill.days}": skill.coverage}
    return scores


def same_date_scores(forecaster):
    """Skill over the usual climatology, which has one member a year: the flow from the same date."""
    record = forecaster.record
    flow = record.trusted[: forecaster.last_start]
    errors = {days: [] for days in HORIZONS}
    for step in hindcast_starts(forecaster, flow, HORIZONS[0]):
        members = forecaster.ensemble(step, min(HORIZONS[-1], flow.size - step), np.empty(0)).flow
        dates = [record.time[step] - pd.DateOffset(years=back) for back in range(41)]
        firsts = [record.step_at(date) for date in dates if date >= record.time[0]]
        for days in (each for each in HORIZONS if each <= members.shape[1]):
            windows = pd.DataFrame(flow[np.array(firsts)[:, None] + np.arange(days)])
            means = windows.mean(axis=1).where(windows.count(axis=1) >= 0.8 * days)
            outcome, earlier = means[0], means[1:].dropna().to_numpy()
            if np.isfinite(outcome) and earlier.size >= 3:
                errors[days].append([crps(members[:, :days].mean(axis=1), outcome), crps(earlier, outcome)])
    return {f"same date {days}": 1 - np.divide(*np.sum(found, axis=0)) for days, found in errors.items()}


def scores_of(result):
    model = FittedModel(result)
    forecaster = Forecaster(model)
    return (
        gap_scores(model)
        | forecast_scores(forecaster)
        | outlook_scores(forecaster)
        | same_date_scores(forecaster)
    )


def report(table):
    middle, share = table.median(), table.mean()
    print(f"{len(table)} basins.")
    print(
        f"30-day gaps: {middle['gap ratio']:.2f} of a straight line's RMSE; the 90% band holds "
        f"{middle['gap band']:.0%}."
    )
    for lead in LEADS:
        print(
            f"Day {lead}, true rain: NSE {middle[f'nse {lead}']:.2f}; beats persistence on "
            f"{share[f'beats {lead}']:.0%}."
        )
    rng = np.random.default_rng(0)
    for days in HORIZONS:
        skills = table[f"same date {days}"].to_numpy()
        low, high = np.quantile(np.median(rng.choice(skills, (2000, skills.size)), axis=1), (0.05, 0.95))
        print(
            f"Mean of {days} days: CRPS skill {np.median(skills):.3f} (90% range {low:.2f} to {high:.2f}) "
            f"over the same dates, and {middle[f'skill {days}']:.3f} over the members' dates; the 80% band "
            f"holds {middle[f'band {days}']:.0%}."
        )
    print(
        f"CPU: {middle['outlook seconds']:.3f} s for an outlook, {middle['hindcast seconds']:.2f} s for its "
        f"hindcasts."
    )


if __name__ == "__main__":
    model = sys.argv[1] if len(sys.argv) > 1 else "transfer"
    results = (
        fit(read_folder(SAMPLE / name), model=model, response_time=False) for name in daily_basins().index
    )
    report(pd.DataFrame(map(scores_of, results)).astype(float))
