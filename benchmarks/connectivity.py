"""The connectivity test on true pairs, and on rain and flow from different continents over the same years."""

import itertools
from collections import Counter
from dataclasses import replace

import numpy as np

from benchmarks.basins import baselines, basin, fit, sample
from hydrodash.analysis.fitting.pair import prepare_pair
from hydrodash.analysis.fitting.setup import Setup
from hydrodash.analysis.request.settings import Request, Settings
from hydrodash.analysis.trust.connectivity import assess_connectivity
from hydrodash.messages import InputError

FOREIGN_PAIRS = 1000
CONTINENTS = {"au": "Australia", "aq": "South America"} | dict.fromkeys(("us", "mo", "cr"), "North America")


def true_pairs(projects):
    for name, project in projects.items():
        for gauge, river in itertools.product(project.of_kind("rain"), project.of_kind("discharge", "level")):
            if name != "severn" or gauge.id[1:] == river.id[1:]:
                yield name, gauge.id, river.id


def assess_foreign(rain_basin, flow_basin):
    """The first rain gauge of one basin against the first river of another. Without snow it needs no fit."""
    gauge, river = rain_basin.of_kind("rain")[0], flow_basin.of_kind("discharge", "level")[0]
    joined = replace(
        flow_basin,
        stations={river.id: river, "foreign": replace(gauge, id="foreign")},
        series={river.id: flow_basin.series[river.id], "foreign": rain_basin.series[gauge.id]},
    )
    request = Request(input="foreign", output=river.id, settings=Settings(loss="none", snow="off"))
    return assess_connectivity(Setup(prepare_pair(joined, request)), {})


def foreign_verdicts(projects):
    pairs = [
        (one, other)
        for one, other in itertools.permutations(projects, 2)
        if CONTINENTS.get(one[:2], "Europe") != CONTINENTS.get(other[:2], "Europe")
    ]
    for one, other in np.random.default_rng(0).permutation(pairs):
        try:
            found = assess_foreign(projects[one], projects[other])
        except InputError:
            continue
        if found.reason.code != "connectivity_short":
            yield found.verdict


if __name__ == "__main__":
    projects = dict(sample("daily")) | {
        name: basin(name) for name in (*baselines().index, "severn", "aquidauana", "cr_guardia_level")
    }
    foreign = Counter(itertools.islice(foreign_verdicts(projects), FOREIGN_PAIRS))
    projects |= dict(sample("hourly")) | {"ec_pau01_hourly": basin("ec_pau01_hourly")}
    true = Counter()
    for name, rain, river in true_pairs(projects):
        found = fit(projects[name], rain, river).connectivity
        true[found.verdict] += 1
        if found.verdict != "connected":
            print(f"{name} {rain} > {river}: {found.reason}", flush=True)
    print("\n| Pairs | Count | Connected | Unclear | Unconnected |\n|---|--:|--:|--:|--:|")
    for label, counts in (("True", true), ("Different continents", foreign)):
        cells = " | ".join(str(counts[verdict]) for verdict in ("connected", "unclear", "unconnected"))
        print(f"| {label} | {counts.total()} | {cells} |")
