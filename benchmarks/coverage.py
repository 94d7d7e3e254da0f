"""How often the 90% intervals hold the truth: the response time under a wrong model, and the median."""

import sys

import numpy as np
from scipy import optimize, stats

import hydrodash
from benchmarks.synthetic import ar1, nonlinear_record, routed, soil_runoff, storms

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


def median_with_interval(make, seed):
    """The true median, its estimate and the ends of its interval."""
    rain, flow, median, options = make(seed)
    observed = flow + flow.std() * (2 + 0.35 * ar1(DAYS, 0.8, seed))  # a base keeps it above zero
    result = hydrodash.calibrate(
        rain, observed, flow_unit="mm", intervals=True, response_time=False, seed=seed, **options
    )
    interval = result.uncertainty.travel_time_days["median"]
    return median, result.travel_time_days.median, interval.low, interval.high


def response_time(seeds=range(100)):
    rows = []
    for seed in seeds:
        rain, pet, flow, truth = nonlinear_record(seed)
        time = hydrodash.calibrate(rain, flow, pet, flow_unit="mm").response_time_days
        error = max(time.value / truth, truth / time.value)
        rows.append(
            (time.low <= truth <= time.high, time.high / max(time.low, 0.1), error, time.value / truth)
        )
    covered, spreads, errors, ratios = np.array(rows).T
    print(
        f"Response time: {covered.sum():.0f} of {covered.size} covered, median high / low "
        f"{np.median(spreads):.2f}, error factor at 90% {np.quantile(errors, 0.9):.2f}, "
        f"median over truth {np.median(ratios):.2f}"
    )


def median():
    """The bootstrap's interval under the right model, with AR(1) errors of 0.8."""
    print("| Model | Records | Covered |\n|---|--:|--:|")
    for label, make in (("One gamma path", one_path), ("The default model", default_model)):
        found = (median_with_interval(make, seed) for seed in range(RECORDS))
        hits = sum(low <= truth <= high for truth, _estimate, low, high in found)
        print(f"| {label} | {RECORDS} | {hits / RECORDS:.1%} |", flush=True)


if __name__ == "__main__":
    for part in (response_time, median):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
