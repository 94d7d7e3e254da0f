"""What stands above the hydrograph: the finding and the headline numbers, or the record before a run."""

from typing import Any

import numpy as np
from dash import html

from hydrodash.analysis.finding import finding
from hydrodash.analysis.result import Result
from hydrodash.figures.matrix import MEASURES
from hydrodash.messages import _, fill, format_date, format_duration, format_percent
from hydrodash.records.align import Aligned
from hydrodash.records.steps import describe_step, step_of
from hydrodash.web import components as ui
from hydrodash.web.pages.explore.ids import ExploreId


def finding_row(result: Result) -> html.Div:
    verdict = result.verdict
    words = [html.P(finding(result), id=ExploreId.FINDING, className="lead")]
    if verdict.rating != "good" and verdict.reasons:
        words.append(html.P(str(verdict.reasons[0]), className="muted small"))
    if result.travel_time_basis == "pulse_response":
        words.append(
            html.P(_("Travel times of a small rain pulse in the wet season"), className="muted small")
        )
    badge = html.A(ui.verdict_badge(verdict), href=f"#{ExploreId.TRUST}", title=_("How far to trust it"))
    return html.Div([html.Div(words), badge], className="finding", role="status")


def result_stats(result: Result) -> list[html.Div]:
    uncertainty, unreliable = result.uncertainty, result.verdict.rating == "unreliable"

    def span(name: str) -> Any:
        if uncertainty is None:
            return None
        if (ends := MEASURES[name].interval(result)) is None:
            return _("No interval")
        return fill(_("{level:.0%} interval: {ends}"), level=uncertainty.level, ends=ends)

    def stat(name: str, note: Any, label: str | None = None) -> html.Div:
        measure = MEASURES[name]
        value: Any = measure.words(result)
        if unreliable and name != "nse" and measure.read(result) is not None:
            value, note = html.Span(value, className="muted"), [ui.icon("error"), " ", _("Do not rely on it")]
        return ui.stat(
            label or _(measure.label), value, note, help=_(measure.help), id=ExploreId[name.upper()]
        )

    peak = span("peak")
    if any(warning.code == "peak_within_step" for warning in result.warnings):
        peak = _("Finer than the time step can show")
    calibration = fill(_("Calibration: {nse:.2f}"), nse=result.scores.calibration.nse)
    share = span("fast_share") if result.paths else _("A single path")
    return [
        stat("median", span("median")),
        stat("peak", peak),
        stat("fast_share", share),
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
