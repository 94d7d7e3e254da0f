"""The connectivity test on true pairs, and on rain and flow from different continents over the same years."""

import itertools
from collections import Counter
from dataclasses import replace

from benchmarks.basins import baselines, basin
from hydrodash.analysis.connectivity import assess_connectivity
from hydrodash.analysis.pair import prepare_pair
from hydrodash.analysis.settings import Request
from hydrodash.messages import InputError

CONTINENTS = {
    "au": "Australia",
    "fr": "Europe",
    "se": "Europe",
    "us": "N America",
    "cr": "N America",
    "aq": "S America",
}


def assess(project, rain, river):
    return assess_connectivity(prepare_pair(project, Request(input=rain, output=river)))


def true_pairs():
    yield from ((name, "P", "Q") for name in (*baselines().index, "ec_pau01_hourly"))
    yield "cr_guardia_level", "P", "H"
    yield from (("severn", "P" + river.id[1:], river.id) for river in basin("severn").of_kind("discharge"))
    aquidauana = basin("aquidauana")
    for gauge, river in itertools.product(aquidauana.of_kind("rain"), aquidauana.of_kind("discharge")):
        yield "aquidauana", gauge.id, river.id


def assess_foreign(rain_basin, flow_basin):
    """The first rain gauge of one basin against the first river of another."""
    gauge, river = rain_basin.of_kind("rain")[0], flow_basin.of_kind("discharge")[0]
    joined = replace(
        flow_basin,
        stations={**flow_basin.stations, "foreign": replace(gauge, id="foreign")},
        series={**flow_basin.series, "foreign": rain_basin.series[gauge.id]},
    )
    return assess(joined, "foreign", river.id)


if __name__ == "__main__":
    true, foreign = Counter(), Counter()
    for name, rain, river in true_pairs():
        found = assess(basin(name), rain, river)
        true[found.verdict] += 1
        if found.verdict != "connected":
            print(f"{name} {rain} > {river}: {found.reason}", flush=True)
    projects = {name: basin(name) for name in (*baselines().index, "severn", "aquidauana")}
    for one, other in itertools.permutations(projects, 2):
        if CONTINENTS[one[:2]] != CONTINENTS[other[:2]]:
            try:
                found = assess_foreign(projects[one], projects[other])
            except InputError:
                continue
            if found.margin is not None:  # else the two share under three years
                foreign[found.verdict] += 1
                if found.verdict == "connected":
                    print(f"{one} > {other}: {found.reason}", flush=True)
    print("\n| Pairs | Count | Connected | Unclear | Unconnected |\n|---|--:|--:|--:|--:|")
    for label, counts in (("True", true), ("Different continents", foreign)):
        cells = " | ".join(str(counts[verdict]) for verdict in ("connected", "unclear", "unconnected"))
        print(f"| {label} | {counts.total()} | {cells} |")
