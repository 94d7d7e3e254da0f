"""How often the 90% interval holds the true median travel time, with AR(1) errors of 0.8."""

from scipy import optimize, stats

import hydrodash
from benchmarks.synthetic import ar1, routed, soil_runoff, storms

RECORDS = 200
DAYS = 2071
FAST, SLOW = stats.lognorm(0.6, scale=2), stats.lognorm(0.8, scale=30)


def one_path(seed):
    rain, truth = storms(DAYS, seed, seasonal=True), stats.gamma(2, scale=3)
    options = {"family": "gamma", "structure": "single", "loss": "none"}
    return rain, routed(rain, truth, 12), truth.median(), options


def default_model(seed):
    rain = storms(DAYS, seed, seasonal=True)
    runoff = soil_runoff(rain, 200, 2.5, 3)
    median = optimize.brentq(lambda days: 0.6 * FAST.cdf(days) + 0.4 * SLOW.cdf(days) - 0.5, 0, 100)
    return rain, 0.6 * routed(runoff, FAST, 12) + 0.4 * routed(runoff, SLOW, 12), median, {}


def covers(make, seed):
    rain, flow, median, options = make(seed)
    observed = flow + flow.std() * (2 + 0.35 * ar1(DAYS, 0.8, seed))  # a base keeps it above zero
    result = hydrodash.calibrate(rain, observed, flow_unit="mm", intervals=True, seed=seed, **options)
    interval = result.uncertainty.travel_time_days["median"]
    return interval.low <= median <= interval.high


if __name__ == "__main__":
    print("| Model | Records | Covered |\n|---|--:|--:|")
    for label, make in (("One gamma path", one_path), ("The default model", default_model)):
        hits = sum(covers(make, seed) for seed in range(RECORDS))
        print(f"| {label} | {RECORDS} | {hits / RECORDS:.1%} |", flush=True)
