"""The blend against the default model on the daily sample basins, and against a published LSTM in Britain."""

import time

import pandas as pd

from benchmarks.basins import fit
from benchmarks.prediction import SAMPLE, daily_basins
from hydrodash.records.folder import read_folder


def measure(name, facts):
    project = read_folder(SAMPLE / name)
    began, on_the_clock = time.process_time(), time.perf_counter()
    row = {"blend": fit(project, model="blend").nse}
    row |= {"cpu": time.process_time() - began, "wall": time.perf_counter() - on_the_clock}
    row["default"] = fit(project, response_time=False).nse
    if name.startswith("gb_") and pd.notna(facts.nse_lstm):
        # The records start in 1989, so with the warm-up these fits see two years fewer than the LSTM did.
        periods = {"calibration": facts.score_train, "validation": facts.score_period, "response_time": False}
        row |= {f"gb {model}": fit(project, model=model, **periods).nse for model in ("blend", "transfer")}
        row["gb lstm"] = facts.nse_lstm
    return row


if __name__ == "__main__":
    basins = daily_basins()
    fit(read_folder(SAMPLE / basins.index[0]), model="blend")  # This compiles the models.
    table = pd.DataFrame([measure(*basin) for basin in basins.iterrows()], basins.index)
    better = (table.blend > table.default).sum()
    print(f"Blend {table.blend.median():.4f}, default {table.default.median():.3f}; better on {better}.")
    print(
        f"Seconds: CPU {table.cpu.median():.1f} (most {table.cpu.max():.1f}), clock "
        f"{table.wall.median():.1f} (most {table.wall.max():.1f})."
    )
    british = table.filter(like="gb ").dropna()
    print(f"Britain, 1998 to 2008 ({len(british)}):", british.median().round(3).to_dict())
    print(f"The blend is ahead of the LSTM on {(british['gb blend'] > british['gb lstm']).sum()}.")
