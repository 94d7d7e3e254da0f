"""What stands above the hydrograph: the finding and the headline numbers, or the record before a run."""

from collections.abc import Callable
from typing import Any

import numpy as np
from dash import html

from hydrodash.analysis.finding import finding
from hydrodash.analysis.result import Interval, Result
from hydrodash.figures.matrix import MEASURES
from hydrodash.messages import _, fill, format_date, format_duration, format_percent
from hydrodash.records.align import Aligned
from hydrodash.records.steps import describe_step, step_of
from hydrodash.reports.tables import interval_of
from hydrodash.web import components as ui


def finding_row(result: Result) -> html.Div:
    verdict = result.verdict
    words = [html.P(finding(result), id="explore-finding", className="lead")]
    if verdict.rating != "good" and verdict.reasons:
        words.append(html.P(str(verdict.reasons[0]), className="muted small"))
    badge = html.A(ui.verdict_badge(verdict), href="#explore-trust", title=_("How far to trust it"))
    return html.Div([html.Div(words), badge], className="finding", role="status")


def result_stats(result: Result, waiting: bool) -> list[html.Div]:
    """`waiting` says that the intervals are on their way."""
    uncertainty = result.uncertainty

    def span(interval: Interval | None, write: Callable[[float | None], str]) -> Any:
        if uncertainty is None:
            return [html.Span(className="spinner"), " ", _("Interval on its way")] if waiting else None
        if interval is None:
            return _("No interval")
        template = _("{level:.0%} interval: {low} to {high}")
        return fill(template, level=uncertainty.level, low=write(interval.low), high=write(interval.high))

    def stat(name: str, note: Any, label: str | None = None) -> html.Div:
        measure = MEASURES[name]
        value = measure.write(measure.read(result))
        return ui.stat(label or _(measure.label), value, note, help=_(measure.help), id=f"explore-{name}")

    calibration = fill(_("Calibration: {nse:.2f}"), nse=result.scores.calibration.nse)
    share = (
        span(uncertainty.fast_share if uncertainty else None, format_percent)
        if result.paths
        else _("A single path")
    )
    return [
        *(stat(name, span(interval_of(result, name), format_duration)) for name in ("median", "peak")),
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
