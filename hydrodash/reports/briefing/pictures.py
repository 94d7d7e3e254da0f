"""The briefing's map, figures and matrix."""

import dataclasses
import math
from collections.abc import Iterator, Mapping

import plotly.graph_objects as go
from markupsafe import Markup
from plotly.io.json import to_json_plotly

from hydrodash.analysis.prediction.outlook import DISCLAIMER
from hydrodash.analysis.results.result import Result
from hydrodash.figures.hydrograph import hydrograph
from hydrodash.figures.matrix import MEASURES, RESPONSE, cells_of, heat_map
from hydrodash.figures.outlook import outlook_figure
from hydrodash.figures.theme import graph_config
from hydrodash.figures.unit_hydrograph import unit_hydrograph
from hydrodash.messages import _, fill
from hydrodash.reports.map import travel_time_map
from hydrodash.reports.map.system_picture import system_picture
from hydrodash.reports.map.systems import river_systems
from hydrodash.reports.markup import tag
from hydrodash.reports.outlooks import prospect_of, wants_outlook
from hydrodash.reports.rivers import pair_name, standings
from hydrodash.reports.study import Study

WIDTH = 680  # of the page's content, in pixels
MOST_STEPS = 2200  # in a hydrograph; more are a smear on paper
STEPS_OF_A_LONG_RECORD = 1100
MOST_ROWS, MOST_COLUMNS = 24, 6  # in one piece of the matrix
_TIME_SERIES = ("time", "input", "observed", "simulated", "fast", "slow", "period", "scored")


def outlooks(study: Study) -> list[Markup]:
    parts = []
    for river in study.rivers:
        if wants_outlook(river.best, study.project):
            prospect = prospect_of(study.with_series(river.best), study.project)
            parts.append(tag("p", " ".join(prospect.sentences)))
            if prospect.outlook:
                parts.append(_plot(outlook_figure(river.best, prospect.outlook), river.name, 260))
    return [*parts, tag("p", _(DISCLAIMER), class_="muted")] if parts else []


def _plot(figure: go.Figure, caption: str, height: int | None = None) -> Markup:
    figure.update_layout(width=WIDTH, height=height or figure.layout.height, legend_font_size=10)
    content = to_json_plotly(figure.to_plotly_json() | {"config": graph_config()})
    room = tag("div", data_figure=content, style=f"height:{figure.layout.height}px")
    script_note = tag("noscript", _("Open this file in a web browser to see the figures."))
    return tag("figure", script_note, room, tag("figcaption", caption), class_="block")


def station_map(study: Study) -> list[Markup]:
    whole = tag(
        "figure", travel_time_map(study.project, study.rivers, WIDTH, 440, font_size=12), class_="block"
    )
    systems = [
        tag("figure", tag("h3", each.title), system_picture(each, WIDTH, 12), class_="block")
        for each in (river_systems(study.project, study.rivers) if study.is_matrix else ())
    ]
    return [whole, *systems]


def figures(study: Study) -> list[Markup]:
    return [part for river in study.rivers for part in _river_figures(study.with_series(river.best))]


def _river_figures(result: Result) -> Iterator[Markup]:
    series, part = result.arrays, slice(None)
    caption = _("The record, and what the model gives.")
    if result.scores.validation:
        caption += " " + _("The validation period was not used to fit it.")
    if len(series.time) > MOST_STEPS:
        part = slice(-STEPS_OF_A_LONG_RECORD, None)
        caption += " " + _("Only the end of the record is shown.")
    shown = dataclasses.replace(series, **{name: getattr(series, name)[part] for name in _TIME_SERIES})
    band = result.band(shown.simulated)
    flow = hydrograph(result.model_copy(update={"series": shown}), band=band)
    yield tag("div", tag("h3", pair_name(result)), _plot(flow, caption, 260), class_="together")
    if result.travel_time_days.median is not None:
        response = unit_hydrograph(result)
        caption = _("Unit hydrograph of {pair}: when the response to one pulse arrives.")
        yield _plot(response, fill(caption, pair=pair_name(result)), 210)


def matrix(study: Study) -> list[Markup]:
    if len(study.results) == 1:
        return []
    rows, columns, plots = study.input_names, study.output_names, []
    for measure in (MEASURES[RESPONSE], MEASURES["nse"]):
        cells = cells_of(study.by_pair, measure, standings(study.rivers))
        caption = fill(_("{help} Rows are inputs; columns are river gauges."), help=_(measure.help))
        plots += [
            _plot(
                heat_map(cells, some_rows, some_columns, measure, synthetic=study.project.synthetic), caption
            )
            for some_columns in _pieces(columns, MOST_COLUMNS)
            for some_rows in _pieces(rows, MOST_ROWS)
        ]
    return plots


def _pieces(names: Mapping[str, str], most: int) -> Iterator[dict[str, str]]:
    """Cut a table into even pieces, each of which fits a page."""
    items = list(names.items())
    size = math.ceil(len(items) / math.ceil(len(items) / most))
    return (dict(items[start : start + size]) for start in range(0, len(items), size))
