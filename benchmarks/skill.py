"""Validation NSE of every model on the daily sample basins, and of weighted gauges on the Aquidauana."""

import pandas as pd

from benchmarks.basins import basin, fit, sample
from hydrodash.analysis.fitting.calibration import calibrate_pair
from hydrodash.analysis.request.settings import Request
from hydrodash.core.fitting.scores import nse
from hydrodash.core.models import MODELS
from hydrodash.messages import InputError


def weighted_against_single(project, river):
    """Validation NSE of all gauges weighted and of the best single one, on the steps that both score."""

    def validation(result):
        frame = result.to_frame()[result.arrays.scored]
        return frame[frame.period == "validation"]

    first, *others = [gauge.id for gauge in project.of_kind("rain")]
    weighted = validation(calibrate_pair(project, Request(input=first, output=river, other_inputs=others)))
    best = max((fit(project, gauge, river) for gauge in (first, *others)), key=lambda result: result.nse)
    both = weighted.join(validation(best).simulated.rename("single"), how="inner")
    observed = both.observed.to_numpy()
    return nse(observed, both.simulated.to_numpy()), nse(observed, both.single.to_numpy()), best.input


def score(project, model):
    try:
        return fit(project, model=model, response_time=False).nse
    except InputError:  # The basin lacks something that this model needs.
        return None


if __name__ == "__main__":
    models = ("transfer", *MODELS)
    table = pd.DataFrame(
        [{model: score(project, model) for model in models} for _name, project in sample()], dtype=float
    )
    print("| Model | Median NSE | Lower quartile | Basins under 0.5 |\n|---|--:|--:|--:|")
    for model, scores in table.items():
        poor = f"{(scores < 0.5).sum()} of {scores.count()}"
        print(f"| `{model}` | {scores.median():.3f} | {scores.quantile(0.25):.3f} | {poor} |")
    print()

    aquidauana = basin("aquidauana")
    print("| River | Weighted | Best single gauge |\n|---|--:|--:|")
    for river in aquidauana.of_kind("discharge"):
        weighted, single, gauge = weighted_against_single(aquidauana, river.id)
        print(f"| {river.id} | {weighted:.3f} | {single:.3f} ({gauge}) |")
