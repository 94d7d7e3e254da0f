"""A small project whose names would do harm if they were not kept as text."""

from dataclasses import replace
from functools import cache

from hydrodash.analysis.fitting.calibration import calibrate_pair
from hydrodash.analysis.request.matrix import matrix_requests
from hydrodash.analysis.request.options import make_settings
from hydrodash.reports.rivers import rivers_of
from hydrodash.reports.study import Study
from tests.analysis.pairs import ONE_PATH
from tests.web.basins import generated_project

FORMULA = '=HYPERLINK("x","Lluvia")'
MARKUP = "Río </script><b id=bold>{x}</b> %{y}"


def awkward_project():
    project = generated_project('+Añil "1"\r\n<i>', rain_gauges=2, rivers=1)
    names = {"P0": FORMULA, "Q0": MARKUP}
    stations = {id: replace(s, name=names.get(id, s.name)) for id, s in project.stations.items()}
    return replace(project, stations=stations, credit="@credit <u>line</u>")


def study_of(project, results, **fields):
    return Study(project, results[0].settings, results, rivers_of(results), **fields)


@cache
def awkward_study():
    """P0 feeds Q0 and has an interval; P1 sees other storms. The upper bound of `scale` binds."""
    project = awkward_project()
    settings = make_settings(**ONE_PATH, bounds={"scale": (0.1, 1.5)})
    requests = matrix_requests(project, settings)
    return study_of(
        project, [calibrate_pair(project, each, intervals=each.input == "P0") for each in requests]
    )
