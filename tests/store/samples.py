"""Small synthetic projects, and a way to do queued jobs without a worker process."""

import datetime as dt

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from hydrodash.analysis.request.settings import Request, Settings
from hydrodash.jobs.worker import Worker
from hydrodash.records.project import Corrections, Project, Station


def basin(name="Test basin", days=730, gauges=2, outlets=1):
    """Rain gauges P0, P1... and flow gauges Q0, Q1..., each of which drains P0 through two stores."""
    random = np.random.default_rng(0)
    index = pd.date_range("2001-01-01", periods=days)
    storms = random.gamma(0.8, 12, days) * (random.random(days) < 0.35)
    stations, series = {}, {}
    for number in range(gauges):
        stations[f"P{number}"] = Station(f"P{number}", "rain", latitude=10 + number / 100, longitude=-85.0)
        series[f"P{number}"] = (storms * random.lognormal(0, 0.2 * bool(number), days)).round(1)
    for number in range(outlets):
        keep = 0.4 + 0.3 * number / outlets
        flow = lfilter([0.3 * (1 - keep)], [1, -keep], storms) + lfilter([0.01], [1, -0.96], storms)
        stations[f"Q{number}"] = Station(
            f"Q{number}", "discharge", latitude=10 + number / 100, longitude=-85.2, area_km2=86.4, unit="m3/s"
        )
        series[f"Q{number}"] = ((0.2 + flow) * random.lognormal(0, 0.05, days)).round(3)
    dated = {key: pd.Series(values, index, name=key) for key, values in series.items()}
    return Project(name, stations, dated, synthetic=True)


def awkward_basin():
    """With everything that a store could lose."""
    project = basin("Río Ñ <b>")
    hours = pd.date_range("2021-03-27", periods=72, freq="h", tz="Europe/Berlin")
    logger = Station(
        "=H 1",
        "rain",
        name="Cañas Dulces",
        elevation_m=100.0,
        areal=True,
        excluded=((dt.date(2021, 3, 28), dt.date(2021, 3, 29)),),
        corrections=Corrections(trace_mm=0.05, shift_steps=-1),
    )
    rain = pd.Series(np.resize([np.nan, -0.0, 0.0, 0.1 + 0.2], 72), hours, name=logger.id).drop(hours[9:13])
    point = {"type": "Feature", "properties": {}, "geometry": {"type": "Point", "coordinates": [-85.0, 10.0]}}
    return Project(
        project.name,
        {**project.stations, logger.id: logger},
        {**project.series, logger.id: rain},
        {"Pueblos": {"type": "FeatureCollection", "features": [point]}},
        credit="Made up",
        synthetic=True,
        default_pair=("P0", "Q0"),
    )


def request(seed=0, input="P0", output="Q0", **settings):
    return Request(input=input, output=output, settings=Settings(seed=seed, **settings))


def work(config):
    """Do every queued job in this process."""
    worker = Worker(config, "in-process")
    while worker.work_once():
        pass
    worker.leave()


def assert_same_records(found, expected):
    assert list(found.stations.items()) == list(expected.stations.items())
    assert dict(found.layers) == dict(expected.layers)
    assert (found.credit, found.synthetic) == (expected.credit, expected.synthetic)
    assert found.default_pair == expected.default_pair
    assert set(found.series) == set(expected.series)
    for name, series in expected.series.items():
        assert list(found.series[name].index) == list(series.index)
        assert str(found.series[name].index.tz) == str(series.index.tz)
        np.testing.assert_array_equal(found.series[name], series)
        np.testing.assert_array_equal(np.signbit(found.series[name].dropna()), np.signbit(series.dropna()))


def history(store, project_id):
    """All that the runs of a project hold, apart from their ids."""
    runs = store.runs.list(project_id, kind=None)
    places = {run.id: place for place, run in enumerate(runs)}
    return [
        (
            (run.kind, run.input, run.output, run.user, run.status, run.version, run.error, run.attempts),
            (run.created_at, run.finished_at, run.request_json, run.summary, places.get(run.parent_id)),
            {name: series.tolist() for name, series in store.runs.project(run.id).series.items()},
            run.summary and {name: a.tobytes() for name, a in store.runs.outcome(run.id).arrays.items()},
        )
        for run in runs
    ]


def fill_with_history(queue):
    """A project with done, failed and cancelled runs, a follow-up, and a run on a series since replaced."""
    project = awkward_basin()
    project_id = queue.store.projects.create(project)
    queue.submit(project_id, request(), user="ana", follow_ups=["uncertainty"])
    queue.store.projects.update(project_id, series={"P0": project.series["P0"] * 1.1}, synthetic=True)
    queue.submit_many(project_id, [request(family="gamma"), request(input="absent")])
    queue.cancel(queue.submit(project_id, request(input="P1")).id)
    work(queue.config)
    return project_id


def reported(store, project_id):
    """The figures that people would quote from a project's calibrations, as JSON values."""
    figures = []
    for run in store.runs.list(project_id):
        entry = {"pair": [run.input, run.output], "status": run.status, "user": run.user}
        entry["error"] = run.error and str(run.error)
        entry["sums"] = {
            name: round(series.sum(), 3) for name, series in store.runs.project(run.id).series.items()
        }
        if run.status == "done":
            result = store.runs.result(run.id)
            entry["nse"] = result.to_dict()["scores"]["validation"]["nse"]
            entry["median_days"] = result.travel_time_days.median
            entry["simulated"] = round(result.to_frame()["simulated"].sum(), 3)
            entry["band_coverage"] = result.uncertainty and result.uncertainty.band_coverage
        figures.append(entry)
    return figures
