"""The faults of `tests.analysis.test_ordinary_faults` in a file, read as a folder and through an import."""

import numpy as np
import pandas as pd
import pytest

from hydrodash.analysis.fitting.calibration import calibrate_pair
from hydrodash.analysis.request.options import make_settings
from hydrodash.analysis.request.settings import Request
from hydrodash.records.folder import read_folder
from hydrodash.records.project import Project
from hydrodash.web.pages.data.draft import Draft, read_uploads
from hydrodash.web.pages.data.transfer import Upload
from tests.analysis.pairs import ONE_PATH
from tests.analysis.test_ordinary_faults import FLOW, HOURLY_FLOW, HOURLY_RAIN, RAIN, fit

STATIONS = "id,kind,unit\nP,rain,mm\nQ,discharge,m3/s\n"


def on_the_wall(series):
    return series.tz_localize("Etc/GMT-1").tz_convert("Europe/Berlin").tz_localize(None)


def with_stray(series):
    return pd.concat([series, pd.Series([1.0], [pd.Timestamp(2093, 2, 3)])])


def coarser_first(series, how):
    return pd.concat([series[: 24 * 100].resample("3h").agg(how), series[24 * 100 :]])


FAULTS = {
    "weekly gaugings": (RAIN, FLOW[::7]),
    "impossible rain": (RAIN.mask(RAIN.index == "2003-05-06", 9999.9), FLOW),
    "codes in hours": (HOURLY_RAIN.resample("D").sum(), HOURLY_FLOW.mask(np.arange(9600) % 24 == 7, -999)),
    "a change of step": (coarser_first(HOURLY_RAIN, "sum"), coarser_first(HOURLY_FLOW, "mean")),
    "a clock change": (on_the_wall(HOURLY_RAIN), on_the_wall(HOURLY_FLOW)),
    "a mistyped year": (with_stray(HOURLY_RAIN), with_stray(HOURLY_FLOW)),
}


def as_folder(files, folder):
    for name, text in files.items():
        (folder / name).write_text(text)
    return read_folder(folder)


def as_import(files, _folder):
    uploads = [Upload(name, name, text.encode(), "") for name, text in files.items()]
    draft = Draft(Project("", {}, {}), read_uploads(uploads, {}, lambda _share: None), {}, {})
    changes = draft.changes()
    assert draft.obstacle(changes) is None
    return Project("", changes.stations, changes.series)


@pytest.mark.parametrize("route", [as_folder, as_import])
@pytest.mark.parametrize("fault", FAULTS)
def test_every_route_gives_the_answer_that_python_gives(fault, route, tmp_path):
    rain, flow = FAULTS[fault]
    table = (
        pd.DataFrame({"P": rain.to_numpy(), "Q": flow.to_numpy()}, rain.index)
        if rain.index.equals(flow.index)
        else pd.DataFrame({"P": rain, "Q": flow})
    )
    project = route({"stations.csv": STATIONS, "series.csv": table.to_csv(index_label="date")}, tmp_path)
    result = calibrate_pair(project, Request(input="P", output="Q", settings=make_settings(**ONE_PATH)))
    expected = fit(rain, flow)
    assert (result.step_days, len(result.arrays.time)) == (expected.step_days, len(expected.arrays.time))
    assert result.travel_time_days.median == pytest.approx(expected.travel_time_days.median, rel=0.01)
