"""Whether the response time holds on real records: between halves, under an added delay, and with GR4J."""

import sys
from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.basins import basin, fit, sample
from hydrodash.analysis.fitting.calibration import calibrate_pair
from hydrodash.analysis.request.matrix import matrix_requests
from hydrodash.analysis.request.settings import Settings
from hydrodash.analysis.results.answer import answer_of


def factor(first, second, least_days=0.1):
    """Times under a tenth of a step count as that, as they do in the rule for quoting."""
    shorter, longer = sorted(max(days or 0.0, least_days) for days in (first, second))
    return longer / shorter


def halves(project):
    """Each half is a record of its own, with its own warm-up."""
    dates = project.series["Q"].dropna().index
    middle = dates[len(dates) // 2]
    for part in (slice(None, middle), slice(middle, None)):
        yield replace(project, series={id: series.loc[part] for id, series in project.series.items()})


def daily_row(project):
    whole = fit(project)
    time = whole.response_time_days
    delayed = replace(project, series={**project.series, "Q": project.series["Q"].shift(1, freq="D")})
    first, second = (fit(half, split=1) for half in halves(project))
    return {
        **time.model_dump(include={"value", "low", "high", "quotable", "model_free", "link_strength"}),
        "halves": factor(first.response_time_days.value, second.response_time_days.value),
        "median_halves": factor(first.travel_time_days.median, second.travel_time_days.median),
        "added_days": fit(delayed).response_time_days.value - time.value,
        "gr4j": factor(time.value, fit(project, model="gr4j").response_time_days.value),
        "warnings": " ".join(
            w.code for w in whole.warnings if w.code in ("clock_offset", "estimates_differ")
        ),
    }


def daily_basins():
    table = pd.DataFrame({name: daily_row(project) for name, project in sample("daily")}).T.infer_objects()
    quotable = table[table.quotable]
    print(table.round(2).to_string())
    for name in ("halves", "median_halves"):
        middle, upper = table[name].quantile([0.5, 0.9])
        print(
            f"{name}: {middle:.2f} at the median, {upper:.2f} at 90%, {(table[name] > 2).sum()} over twofold"
        )
    print(
        f"quotable: {len(quotable)} of {len(table)}, {(quotable.halves > 2).sum()} with halves over twofold"
    )
    print(f"a day's delay recovered within 6 h: {((table.added_days - 1).abs() <= 0.25).sum()}")
    print(f"GR4J within twofold: {(quotable.gr4j <= 2).sum()} of the {len(quotable)} quotable")


def hourly_against_daily():
    rows = {}
    for name, project in [*sample("hourly"), ("ec_pau01_hourly", basin("ec_pau01_hourly"))]:
        if "P" not in project.stations:  # One basin has flow gauges only.
            continue
        by_day = {
            id: series.resample("D").sum(min_count=24)
            / (1 if project.stations[id].kind in ("rain", "pet") else 24)
            for id, series in project.series.items()
        }
        hourly, daily = (fit(each).response_time_days for each in (project, replace(project, series=by_day)))
        rows[name] = {
            "hourly_h": 24 * hourly.value,
            "daily_h": 24 * daily.value,
            "later_h": 24 * (daily.value - hourly.value),
            "quotable": hourly.quotable,
        }
    table = pd.DataFrame(rows).T.infer_objects()
    print(table.round(1).to_string())
    print("daily less hourly, least, median and most (h):", np.quantile(table.later_h, [0, 0.5, 1]).round(1))


def networks():
    for name, links in (("cr_toro", False), ("aquidauana", False), ("severn", True)):
        project, cells = basin(name), {}
        for request in matrix_requests(project, Settings(), links):
            answer = answer_of(calibrate_pair(project, request))
            cells.setdefault(request.output, {})[request.input] = answer.time_and_range + " x" * (
                not answer.quotable
            )
        print(f"{name}; x cannot be quoted\n{pd.DataFrame(cells).fillna('').to_string()}")


if __name__ == "__main__":
    for part in (daily_basins, hourly_against_daily, networks):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
