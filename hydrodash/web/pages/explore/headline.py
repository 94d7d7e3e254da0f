"""What stands above the hydrograph: the finding and the headline numbers, or the record before a run."""

from typing import Any

import numpy as np
from dash import html

from hydrodash.analysis.results.answer import answer_of
from hydrodash.analysis.results.result import Result
from hydrodash.core.uncertainty.bootstrap import LEVEL
from hydrodash.figures.matrix import MEASURES
from hydrodash.messages import _, fill, format_date, format_duration, format_percent
from hydrodash.records.align import Aligned
from hydrodash.records.steps import describe_step, step_of
from hydrodash.web import components as ui
from hydrodash.web.pages.explore.ids import ExploreId


def finding_row(result: Result) -> html.Div:
    answer = answer_of(result)
    words = [html.P(answer.sentence, id=ExploreId.FINDING, className="lead")]
    notes = [answer.shares] if answer.quotable else [*map(str, answer.doubts[:1]), *answer.advice[:1]]
    if result.travel_time_basis == "pulse_response" and not result.response_time_days:
        notes.append(_("Travel times of a small rain pulse in the wet season"))
    if any(notes):
        words.append(html.P(" ".join(filter(None, notes)), className="muted small"))
    badge = html.A(ui.time_badge(result), href=f"#{ExploreId.TRUST}")
    return html.Div([html.Div(words), badge], className="finding", role="status")


def result_stats(result: Result) -> list[html.Div]:
    """Draw the time first, then what it rests on.

    A bare fit has no response time and leads with its median.
    """
    answer = answer_of(result)

    def stat(name: str, note: Any = None, label: str | None = None) -> html.Div:
        measure = MEASURES[name]
        value: Any = measure.words(result)
        if answer.rating == "unreliable" and name != "nse" and measure.read(result) is not None:
            value, note = html.Span(value, className="muted"), [ui.icon("error"), " ", _("Do not rely on it")]
        elif note is None and (ends := measure.interval(result)):
            note = fill(_("{level:.0%} interval: {ends}"), level=LEVEL, ends=ends)
        return ui.stat(
            label or _(measure.label), value, note, help=_(measure.help), id=ExploreId[name.upper()]
        )

    if result.response_time_days:
        times = [
            stat("response"),
            stat("median", None if MEASURES["median"].interval(result) else _("Depends on the model")),
        ]
    else:
        is_fine = any(warning.code == "peak_within_step" for warning in result.warnings)
        times = [stat("median"), stat("peak", _("Finer than the time step can show") if is_fine else None)]
    calibration = fill(_("Calibration: {nse:.2f}"), nse=result.scores.calibration.nse)
    return [
        *times,
        stat("fast_share", None if result.paths else _("A single path")),
        stat("nse", calibration)
        if result.scores.validation
        else stat("nse", _("Not validated"), _("Calibration score (NSE)")),
    ]


def record_stats(record: Aligned, input: str, output: str) -> list[html.Div]:
    def missing(label: str, id: str) -> html.Div:
        gaps = np.isnan(record.values[id])
        return ui.stat(label, format_percent(gaps.mean(), 1), fill(_("{count:,} steps"), count=gaps.sum()))

    days = len(record.time) * record.step_days
    length = fill(_("{years:.1f} years"), years=days / 365.25) if days > 365 else format_duration(days)
    dates = f"{format_date(record.time[0].date())} – {format_date(record.time[-1].date())}"
    return [
        ui.stat(_("Shared record"), length, dates),
        ui.stat(
            _("Time step"),
            describe_step(step_of(record.time)),
            fill(_("{count:,} steps"), count=len(record.time)),
        ),
        missing(_("Input missing"), input),
        missing(_("Output missing"), output),
    ]
