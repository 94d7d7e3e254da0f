import runpy

import pandas as pd
import pytest

from hydrodash.analysis.fitting.calibration import calibrate_pair
from hydrodash.analysis.request.settings import Request
from hydrodash.examples import FOLDERS, LAHN_CREDIT, TEMPISQUE_CREDIT, load_examples
from hydrodash.records.layers.ground import own_features
from tests.conftest import ROOT

TEMPISQUE, LAHN = load_examples()


def test_each_says_what_it_is():
    assert (TEMPISQUE.name, TEMPISQUE.synthetic, TEMPISQUE.credit) == ("Tempisque", True, TEMPISQUE_CREDIT)
    assert (LAHN.name, LAHN.synthetic, LAHN.credit) == ("Lahn", False, LAHN_CREDIT)
    assert all(
        "CC BY-NC-SA 4.0" in text for text in (LAHN.credit, (FOLDERS[1] / "NOTICE.md").read_text("utf-8"))
    )
    assert all(station.areal for station in LAHN.of_kind("rain", "temperature"))


@pytest.mark.parametrize(
    ("project", "counts", "days"),
    [(TEMPISQUE, [8, 2, 1], 2071), (LAHN, [4, 4, 4], 11384)],
    ids=["tempisque", "lahn"],
)
def test_stations_series_and_layers(project, counts, days):
    assert [len(project.of_kind(kind)) for kind in ("rain", "discharge", "temperature")] == counts
    assert {project.series[id].count() for id in project.stations} == {days}
    assert [project.stations[id].kind for id in project.default_pair] == ["rain", "discharge"]
    kinds = {
        feature["properties"]["kind"] for layer in project.layers.values() for feature in layer["features"]
    }
    assert {"schematic"} <= kinds <= {"schematic", "volcano"}


def test_the_tempisque_looks_like_its_region():
    table = pd.DataFrame(dict(TEMPISQUE.series))
    gauges = TEMPISQUE.of_kind("rain")
    rain = table[[gauge.id for gauge in gauges]]
    yearly_mm = rain.loc["1981":].sum() / 5
    assert yearly_mm.mean() == pytest.approx(1800, rel=0.12)
    assert yearly_mm.corr(pd.Series({gauge.id: gauge.elevation_m for gauge in gauges})) > 0.8
    by_month = rain.mean(axis=1).groupby(table.index.month).mean()
    assert by_month.loc[5:11].sum() > 0.9 * by_month.sum() and by_month[7] < min(by_month[6], by_month[8])
    assert rain.TBRN1.corr(rain.TBRN2) > rain.TBRN1.corr(rain.TBRN10) + 0.1  # 6 km against 37 km
    assert [table.TBCA2.std(), table.TBCA3.std(), table.TBTA1.mean()] == pytest.approx([5, 1.3, 27], rel=0.1)


@pytest.mark.parametrize(("inside", "river"), [("TBRN5", "TBCA2"), ("TBRN6", "TBCA3")])
def test_the_gauge_in_the_catchment_fits_well_and_the_next_basin_does_not(inside, river):
    near, far = (calibrate_pair(TEMPISQUE, Request(input=id, output=river)) for id in (inside, "TBRN10"))
    assert 0.6 < near.nse < 0.87 and far.nse < 0.55


def test_the_script_makes_the_bundled_series():
    made = runpy.run_path(str(ROOT / "scripts" / "make_tempisque.py"))["make_project"]()
    assert made.stations == TEMPISQUE.stations
    for id, series in made.series.items():
        assert series.to_numpy() == pytest.approx(TEMPISQUE.series[id].to_numpy(), abs=1e-3)


def test_the_tempisques_flow_gauges_stand_on_their_rivers():
    rivers = {each.name: each.shape for each in own_features(TEMPISQUE.layers) if each.kind == "schematic"}
    for gauge, river in (("TBCA2", "Río Colorado"), ("TBCA3", "Río Salitral")):
        station = TEMPISQUE.stations[gauge]
        assert river in station.name and (station.longitude, station.latitude) in rivers[river].coords
