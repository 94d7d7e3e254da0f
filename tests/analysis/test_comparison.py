"""Rankings, rival requests and the sentences drawn from them."""

from dataclasses import replace

import numpy as np
import pytest

from hydrodash.analysis.fitting.calibration import calibrate_pair
from hydrodash.analysis.request import gauges
from hydrodash.analysis.request.settings import Request, Settings
from hydrodash.analysis.results.measures import TravelTime
from hydrodash.analysis.rivals.comparison import model_label, models_finding, rival_requests
from hydrodash.analysis.rivals.ranking import rank
from hydrodash.core.families import FAMILIES
from hydrodash.core.models import MODELS
from hydrodash.figures.comparison import rival_hydrographs
from hydrodash.records.folder import read_folder
from tests.web.basins import generated_project

QUICK = Settings(family="exponential", loss="none")
BASE = Request(input="P0", output="Q0", settings=QUICK)


def fit(project, **changes):
    return calibrate_pair(project, BASE.model_copy(update=changes))


def with_series(project, **series):
    return replace(project, series={**project.series, **series})


@pytest.fixture(scope="module")
def project():
    return generated_project("Rivals", rain_gauges=3)


@pytest.fixture(scope="module")
def rival(project):
    """Makes copies of one result with another score, AIC and travel time."""
    result = fit(project)

    def make(nse, aic=0.0, median=3.0, family="gamma"):
        scores = result.scores.model_copy(
            update={"validation": result.scores.validation.model_copy(update={"nse": nse})}
        )
        time = TravelTime(median=median, peak=median and 1.0)
        return result.model_copy(
            update={
                "scores": scores,
                "aic": aic,
                "travel_time_days": time,
                "response_time_days": result.response_time_days.model_copy(update={"value": median}),
                "settings": Settings(family=family),
            }
        )

    return make


def sentence(*results):
    return models_finding(rank(dict(enumerate(results))), ["family"]).replace("\N{NO-BREAK SPACE}", " ")


def test_ties_are_measured_from_the_best_of_a_group_and_do_not_chain(rival):
    scores = {"c": 0.886, "none": None, "a": 0.9, "e": 0.5, "b": 0.893, "d": 0.88}
    ranking = rank({key: rival(nse, aic=100 + index) for index, (key, nse) in enumerate(scores.items())})
    assert [(entry.key, entry.place, entry.tied, entry.extra_aic) for entry in ranking.entries] == [
        ("a", 1, True, 2),
        ("b", 1, True, 4),
        ("c", 3, True, 0),
        ("d", 3, True, 5),
        ("e", 5, False, 3),
        ("none", None, False, 1),
    ]


def test_the_sentence_gives_the_range_across_tied_models_only(rival):
    assert sentence(rival(0.9, median=2.8), rival(0.895, median=3.6), rival(0.5, median=40)) == (
        "2 models tie for first place, within 0.01 of the best NSE, 0.90. "
        "Across them the response time is between 2.8 d and 3.6 d."
    )


def test_a_lone_winner_is_named_and_a_near_rival_that_disagrees_is_mentioned(rival):
    text = sentence(rival(0.88, median=2.4), rival(0.9, median=18, family="weibull"))
    assert text.startswith("Weibull fits best, with NSE 0.90")
    assert text.endswith("within 0.05 of the best, it is between 2.4 d and 18 d.")


def test_no_travel_time_is_quoted_where_there_is_none(rival):
    assert " time" not in sentence(rival(0.99, median=None))
    assert sentence() == sentence(rival(None)) == "No model could be scored."


def test_a_gauge_gains_nothing_by_missing_the_hard_part_of_validation(project):
    flow, rain = project.series["Q0"].copy(), project.series["P0"]
    flow.iloc[1400:1430] *= 5
    gappy = rain.copy()
    gappy.iloc[1400:1430] = np.nan
    project = with_series(project, Q0=flow, P1=gappy)
    results = {id: fit(project, input=id) for id in ("P0", "P1")}
    assert results["P1"].nse > results["P0"].nse + 0.3

    ranking = rank(results)
    series = results["P1"].arrays
    both = series.scored & (series.period == 2)
    errors = (results["P0"].arrays.simulated - series.observed)[both]
    assert ranking.shared_steps == both.sum()
    assert {entry.key: entry.nse for entry in ranking.entries}["P0"] == pytest.approx(
        1 - np.mean(errors**2) / series.observed[both].var()
    )
    assert len(ranking.leaders) == 2


def test_results_from_different_years_keep_their_own_scores_and_say_so(project):
    results = {"whole": fit(project), "early": fit(with_series(project, P0=project.series["P0"][:1100]))}
    ranking = rank(results)
    assert not ranking.same_steps
    assert all(entry.nse == entry.result.nse for entry in ranking.entries)
    assert [entry.extra_aic for entry in ranking.entries].count(None) == 1


def test_an_hourly_and_a_daily_model_are_ranked_and_drawn_on_daily_terms():
    project = generated_project("Hourly", rain_gauges=1, steps=24 * 300, step="h")
    project = replace(
        project, stations={**project.stations, "Q0": replace(project.stations["Q0"], unit="mm")}
    )
    results = {"hourly": fit(project), "daily": fit(project, settings=Settings(model="gr4j"))}
    ranking = rank(results)
    daily = results["hourly"].to_frame().iloc[-24 * ranking.shared_steps :, :2].resample("D").sum()
    expected = 1 - ((daily.simulated - daily.observed) ** 2).mean() / daily.observed.var(ddof=0)
    assert ranking.shared_steps == 45
    assert {entry.key: entry.nse for entry in ranking.entries}["hourly"] == pytest.approx(expected)
    lines = {line.name: np.mean(line.y) for line in rival_hydrographs([*results.items()]).data}
    assert lines["daily"] == pytest.approx(lines["Observed"], rel=0.1)


def test_rivals_keep_the_terms_of_the_comparison_and_drop_what_belongs_to_one_model():
    base = BASE.model_copy(
        update={"settings": Settings(model="gr4j", split=0.6, loss="none", fix={"x1": 300})}
    )
    rivals = [request.settings for request in rival_requests(base, ["family"], conceptual=True)]
    assert [settings.model for settings in rivals] == ["transfer"] * len(FAMILIES) + [*MODELS]
    assert {settings.family for settings in rivals if settings.loss == "none"} == set(FAMILIES)
    assert all(settings.split == 0.6 and not settings.fix for settings in rivals)
    everything = rival_requests(BASE, ["family", "structure", "loss"])
    assert len({model_label(request.settings) for request in everything}) == len(FAMILIES) * 4 * 3


def test_the_gauge_with_the_longest_overlap_leads_and_one_without_any_is_left_out(project):
    rain = project.series["P0"]
    project = with_series(project, P0=rain[:800], P1=rain.shift(5000, "D"))
    assert gauges.gauges_to_weigh(project, "Q0") == ["P2", "P0"]
    assert gauges.gauges_to_weigh(project, "Q0", ["P1", "P0"]) == ["P0", "P1"]


def test_a_large_network_weighs_its_nearest_gauges():
    project = generated_project("Large", rain_gauges=12, steps=50)
    moved = {
        f"P{i}": replace(project.stations[f"P{i}"], latitude=40.0 - i, longitude=-85.0) for i in range(12)
    }
    project = replace(project, stations={**project.stations, **moved})
    assert gauges.gauges_to_weigh(project, "Q0") == [f"P{i}" for i in range(11, 3, -1)]


def weigh(project, base):
    requests = gauges.gauge_requests(project, base, gauges.gauges_to_weigh(project, base.output))
    *alone, together = (calibrate_pair(project, request) for request in requests)
    results = {result.input: result for result in alone}
    return together, gauges.against_best("weighted", rank(results), (results | {"weighted": together}).get)


def test_weights_find_the_true_mixture(project):
    mixed = 0.7 * project.series["P0"] + 0.3 * project.series["P2"]
    together, duel = weigh(with_series(project, Q0=mixed.ewm(alpha=0.3).mean()), BASE)
    assert gauges.weights(together) == pytest.approx({"P0": 0.7, "P2": 0.3, "P1": 0}, abs=0.02)
    assert gauges.weighted_finding(duel).startswith("The weighted gauges do better than Rain 0 alone")


def test_weighted_gauges_beat_the_best_single_one_on_the_aquidauana(reference_data):
    project = read_folder(reference_data / "basins" / "aquidauana")
    duels = [weigh(project, Request(input="", output=river.id))[1] for river in project.of_kind("discharge")]
    assert all(duel.same_steps for duel in duels)
    assert sum([entry.key for entry in duel.leaders] == ["weighted"] for duel in duels) >= 2
