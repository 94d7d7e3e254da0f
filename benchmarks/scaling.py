"""Time and memory of the default calibration as the record grows tenfold."""

import statistics
import time
import tracemalloc

import hydrodash
from benchmarks.coverage import FAST, SLOW
from benchmarks.synthetic import ar1, routed, soil_runoff, storms

SEEDS = range(5)


def measure(days, seed):
    rain = storms(days, seed, seasonal=True)
    runoff = soil_runoff(rain, 200, 2.5, 3)
    flow = 0.6 * routed(runoff, FAST, 4) + 0.4 * routed(runoff, SLOW, 4)
    flow *= 2 ** (0.3 * ar1(days, 0.8, seed))
    began = time.perf_counter()
    hydrodash.calibrate(rain, flow)
    seconds = time.perf_counter() - began
    tracemalloc.start()
    hydrodash.calibrate(rain, flow)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 1e6


if __name__ == "__main__":
    measure(1200, 0)
    print("| Days | Seconds | Peak MB | Time ratio | Memory ratio |\n|--:|--:|--:|--:|--:|")
    for short in (2_071, 7_305):
        (time1, memory1), (time10, memory10) = (
            map(statistics.median, zip(*(measure(days, seed) for seed in SEEDS), strict=True))
            for days in (short, 10 * short)
        )
        print(f"| {short} | {time1:.3f} | {memory1:.1f} | | |")
        print(
            f"| {10 * short} | {time10:.3f} | {memory10:.1f} | "
            f"{time10 / time1:.1f} | {memory10 / memory1:.1f} |"
        )
