"""Does `auto` reach the best that long SCE-UA runs find? Calibration NSE of the default model."""

from benchmarks.basins import baselines, basin, fit

SEEDS = range(10)
LONG = {
    "optimizer": "sceua",
    "budget": 30_000,
    "optimizer_options": {"complexes": 10, "stale_shuffles": 15, "tolerance": 1e-5},
}
TOLERANCE = 0.005

if __name__ == "__main__":
    print("| Basin | SCE-UA, best of 2 | Its runs | `auto`, worst of 10 | Its runs | Within 0.005 |")
    print("|---|--:|--:|--:|--:|--:|")
    reached = []
    for name in baselines().index:
        project = basin(name)
        long = max(
            (fit(project, seed=seed, **LONG) for seed in (0, 1)), key=lambda r: r.scores.calibration.nse
        )
        quick = [fit(project, seed=seed) for seed in SEEDS]
        best, found = long.scores.calibration.nse, [result.scores.calibration.nse for result in quick]
        hits = [nse >= best - TOLERANCE for nse in found]
        reached += hits
        runs = sum(result.evaluations for result in quick) // len(quick)
        print(
            f"| {name} | {best:.4f} | {long.evaluations} | {min(found):.4f} | {runs} | {sum(hits)} |",
            flush=True,
        )
    print(f"\n{sum(reached)} of {len(reached)} are within {TOLERANCE}.")
