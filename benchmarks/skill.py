"""Validation NSE of the default model on the baseline basins, and of weighted gauges on the Aquidauana."""

import numpy as np
import pandas as pd

from benchmarks.basins import baselines, basin, fit
from hydrodash.analysis.fitting.calibration import calibrate_pair
from hydrodash.analysis.request.settings import Request
from hydrodash.core.fitting.scores import nse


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


if __name__ == "__main__":
    table = baselines()[["parallel_soil", "gr4j_sceua", "pastas_flex_double_exponential"]]
    results = {name: fit(basin(name)) for name in table.index}
    table.insert(0, "default", pd.Series({name: result.nse for name, result in results.items()}))
    print("| Basin | Default | Untuned, no snow | GR4J | Pastas | Snow |\n|---|--:|--:|--:|--:|---|")
    for name, row in table.iterrows():
        print(f"| {name} | {' | '.join(f'{value:.3f}' for value in row)} | {results[name].settings.snow} |")
    print(f"| Median | {' | '.join(f'{value:.3f}' for value in table.median())} | |")
    print(f"\nFurthest below the untuned model: {(table.default - table.parallel_soil).min():.3f}")
    projects = [basin(name) for name in table.index]
    medians = [np.median([fit(project, seed=seed).nse for project in projects]) for seed in range(10)]
    print(f"The median with seeds 0 to 9: {min(medians):.3f} to {max(medians):.3f}\n")

    aquidauana = basin("aquidauana")
    print("| River | Weighted | Best single gauge |\n|---|--:|--:|")
    for river in aquidauana.of_kind("discharge"):
        weighted, single, gauge = weighted_against_single(aquidauana, river.id)
        print(f"| {river.id} | {weighted:.3f} | {single:.3f} ({gauge}) |")
