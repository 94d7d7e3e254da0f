"""Which rain gauges explain a river: each alone, and several weighted together."""

from collections.abc import Callable, Sequence

import numpy as np

from hydrodash.analysis.request.settings import Request
from hydrodash.analysis.results.result import Result
from hydrodash.analysis.rivals.comparison import with_settings
from hydrodash.analysis.rivals.ranking import Ranking, rank_gauges
from hydrodash.core.weather.water_input import WEIGHT_PREFIX
from hydrodash.messages import _, fill
from hydrodash.records.coordinates import apart_km
from hydrodash.records.project import Project

USUAL_GAUGE_COUNT = 8


def gauges_to_weigh(project: Project, output: str, chosen: Sequence[str] = ()) -> list[str]:
    """Return the chosen gauges, or else the nearest that overlap the river's record.

    The longest overlap comes first, because the first gauge sets the span of the run.
    """
    outlet = project.stations[output]
    river_days = _days_with_values(project, output)

    nearest = sorted(project.of_kind("rain"), key=lambda gauge: apart_km(gauge, outlet))
    overlap: dict[str, int] = {}
    for id in chosen or [gauge.id for gauge in nearest]:
        days = np.intersect1d(river_days, _days_with_values(project, id), assume_unique=True).size
        if chosen or days:
            overlap[id] = days
        if not chosen and len(overlap) == USUAL_GAUGE_COUNT:
            break
    return sorted(overlap, key=lambda id: -overlap[id])


def _days_with_values(project: Project, id: str) -> np.ndarray:
    if id not in project.series:
        return np.array([], "datetime64[D]")
    return np.unique(project.series[id].dropna().index.tz_localize(None).to_numpy("datetime64[D]"))


def gauge_requests(project: Project, base: Request, weighted: Sequence[str]) -> list[Request]:
    """Return every rain gauge alone, then the `weighted` ones together if there are several."""
    base = with_settings(base, fix={}, bounds={})
    groups = [[station.id] for station in project.of_kind("rain")]
    if len(weighted) > 1:
        groups.append([*weighted])
    return [base.model_copy(update={"input": first, "other_inputs": others}) for first, *others in groups]


def weights(result: Result) -> dict[str, float]:
    """Return each gauge's share in a run on several, the largest first."""
    shares = {id: result.parameters[WEIGHT_PREFIX + id].value for id in (result.input, *result.other_inputs)}
    return dict(sorted(shares.items(), key=lambda item: -item[1]))


def against_best(weighted: str, singles: Ranking, load: Callable[[str], Result]) -> Ranking:
    """Return the weighted run beside the best single gauge, on the steps that both scored."""
    return rank_gauges({key: load(key) for key in (singles.entries[0].key, weighted)})


def gauges_finding(singles: Ranking) -> str:
    leaders = singles.leaders
    if not leaders:
        return _("No rain gauge could be scored.")
    best = leaders[0].result
    text = _("{gauges} explains {output} best, with NSE {nse:.2f}.")
    if len(leaders) > 1:
        text = _("These gauges tie as the best for {output}, with NSE up to {nse:.2f}: {gauges}.")
    names = [entry.result.names[entry.result.input] for entry in leaders]
    return fill(text, gauges=names, output=best.names[best.output], nse=leaders[0].nse)


def weighted_finding(duel: Ranking) -> str:
    """Say whether weighting beat the best single gauge. `duel` is what `against_best` gives."""
    single, weighted = sorted(duel.entries, key=lambda entry: len(entry.result.other_inputs))
    if not duel.same_steps or single.nse is None or weighted.nse is None:
        return _("The weighted run and the best gauge share too few scored steps to be compared.")
    if weighted.tied:
        text = _("The weighted gauges tie with {gauge} alone: NSE {weighted:.3f} against {single:.3f}.")
    elif weighted.place == 1:
        text = _("The weighted gauges do better than {gauge} alone: NSE {weighted:.3f} against {single:.3f}.")
    else:
        text = _("The weighted gauges do worse than {gauge} alone: NSE {weighted:.3f} against {single:.3f}.")
    return fill(
        text, gauge=single.result.names[single.result.input], weighted=weighted.nse, single=single.nse
    )
