"""The Excel workbook: matrix, pairs, parameters, series, findings and credits."""

import datetime as dt
import io
import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from hydrodash.analysis.results.answer import answer_of
from hydrodash.analysis.results.measures import PERIODS
from hydrodash.analysis.results.result import Result
from hydrodash.figures.matrix import MEASURES, RESPONSE, SIGNS, Cell, cells_of, signs_in_use
from hydrodash.messages import N_, _, fill, format_unit
from hydrodash.records.project import Project
from hydrodash.reports import wording
from hydrodash.reports.rivers import input_name, output_name, pair_name, standings
from hydrodash.reports.study import Study
from hydrodash.reports.tables import parameter_interval, summary_row
from hydrodash.version import VERSION

MOST_SERIES_CELLS = 1_500_000  # twice this still fits the rows of a sheet
_ROLES = {"searched": N_("searched"), "solved": N_("solved"), "fixed": N_("fixed")}
_PERIODS = dict(
    zip(PERIODS, (N_("Warm-up"), N_("Calibration"), N_("Validation"), N_("Not used")), strict=True)
)


class _Sheet:
    """A worksheet that is written from top to bottom.

    Text is always written as text, never as a formula or a link.
    """

    def __init__(self, book: Any, name: str, project: Project, widths: Sequence[float]) -> None:
        self.sheet = book.add_worksheet(name)
        self.book, self.row = book, 0
        self.styles = {
            "plain": None,
            "title": book.add_format({"bold": True, "font_size": 13}),
            "warning": book.add_format({"bold": True, "font_color": "#8A4B00"}),
            "head": book.add_format(
                {"bold": True, "bg_color": "#E6F1F8", "text_wrap": True, "valign": "top"}
            ),
            "wrapped": book.add_format({"text_wrap": True, "valign": "top"}),
            "day": book.add_format({"num_format": "yyyy-mm-dd", "align": "left"}),
            "minute": book.add_format({"num_format": "yyyy-mm-dd hh:mm", "align": "left"}),
        }
        self.sheet.set_column(len(widths) - 1, 16_383, widths[-1])
        for column, width in enumerate(widths[:-1]):
            self.sheet.set_column(column, column, width)
        if project.synthetic:
            self.sheet.set_header("&C" + _("Synthetic data"))
            self.add([_(wording.SYNTHETIC_NOTE)], "warning")

    def add(self, values: Iterable[Any] = (), style: str = "plain") -> None:
        for column, value in enumerate(values):
            self.put(column, value, self.styles[style])
        self.row += 1

    def style_of(self, cell: Cell) -> Any:
        """The signs are part of the number format, so that a marked value is still a number."""
        signs = "".join(SIGNS[name][0] for name in cell.signs)
        look = {"font_color": "#5B6776", "italic": True} if cell.mark else {}
        return self.book.add_format(
            look | {"num_format": f'0.00" {signs}"' if signs else "0.00", "bold": cell.leads}
        )

    def put(self, column: int, value: Any, style: Any) -> None:
        if isinstance(value, bool):
            self.sheet.write_boolean(self.row, column, value, style)
        elif isinstance(value, int | float):
            if math.isfinite(value):
                self.sheet.write_number(self.row, column, value, style)
        elif isinstance(value, dt.datetime):
            timed = value.hour or value.minute
            if value.year > 1900:
                self.sheet.write_datetime(self.row, column, value, self.styles["minute" if timed else "day"])
            else:  # Excel has no earlier dates
                self.sheet.write_string(self.row, column, value.isoformat(" ", "minutes"))
        elif value:
            self.sheet.write_string(self.row, column, str(value), style)

    def table(self, head: Sequence[str], rows: Iterable[Iterable[Any]]) -> None:
        self.add(head, "head")
        self.sheet.freeze_panes(self.row, 1)
        for row in rows:
            self.add(row)


def workbook(study: Study) -> bytes:
    """Write the workbook in the current language."""
    import xlsxwriter

    project, results = study.project, study.results
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"title": project.name, "comments": f"Hydrodash {VERSION}"})
        _matrix(_Sheet(book, _("Matrix"), project, [34, 22]), study)
        rows = [summary_row(result) for result in results]
        _Sheet(book, _("Pairs"), project, [12, 24, 16]).table([*rows[0]], (row.values() for row in rows))
        _parameters(_Sheet(book, _("Parameters"), project, [26, 26, 20, 14]), results)
        _series(_Sheet(book, _("Series"), project, [17, 20]), study)
        _findings(_Sheet(book, _("Findings"), project, [26, 26, 22, 22, 18, 70]), study)
        _credits(_Sheet(book, _("Credits"), project, [120, 10]), project, results)
    return file.getvalue()


def _matrix(sheet: _Sheet, study: Study) -> None:
    outputs = study.output_names
    shown: list[Any] = []
    for key, unit in ((RESPONSE, "d"), ("median", "d"), ("peak", "d"), ("nse", ""), ("fast_share", "0–1")):
        measure = MEASURES[key]
        cells = cells_of(study.by_pair, measure, standings(study.rivers))
        sheet.add([_(measure.label) + (f" ({unit})" if unit else "")], "title")
        sheet.add([_("From"), *outputs.values()], "head")
        for source, name in study.input_names.items():
            sheet.put(0, name, None)
            for column, output in enumerate(outputs, 1):
                if cell := cells.get((source, output)):
                    sheet.put(column, cell.value, sheet.style_of(cell))
            sheet.add()
        sheet.add()
        shown += cells.values()
    for line in signs_in_use(shown):
        sheet.add([" ".join(line)])


def _findings(sheet: _Sheet, study: Study) -> None:
    if study.outdated:
        sheet.add([study.outdated], "warning")
    answers = [(river, answer_of(river.best)) for river in study.rivers]
    sheet.table(
        [_("To"), _("From"), _("Measure"), _("Time"), _("Verdict"), _("Model")],
        (
            [river.name, input_name(river.best), each.measure, each.time_and_range, each.badge, river.choice]
            for river, each in answers
        ),
    )


def _parameters(sheet: _Sheet, results: Sequence[Result]) -> None:
    head = [_("From"), _("To"), _("Parameter"), _("Value"), _("Unit"), _("Interval from"), _("Interval to")]
    head += [_("On its bound"), _("Lower bound"), _("Upper bound"), _("Found by")]
    rows = []
    for result in results:
        for name, estimate in result.parameters.items():
            interval = parameter_interval(result, name)
            ends = (interval.low, interval.high) if interval else (None, None)
            row = [
                input_name(result),
                output_name(result),
                name,
                estimate.value,
                format_unit(estimate.unit),
                *ends,
            ]
            rows.append([*row, estimate.at_bound, estimate.low, estimate.high, _(_ROLES[estimate.role])])
    sheet.table(head, rows)


def _series(sheet: _Sheet, study: Study) -> None:
    """Write the series of every pair if they fit, else of each river's best."""
    results = study.results
    if sum(map(_cells, results)) > MOST_SERIES_CELLS:
        results = [river.best for river in study.rivers]
        sheet.add([_("To keep the file small, only the best pair of each river is here.")])
    if sum(map(_cells, results)) > 2 * MOST_SERIES_CELLS:
        sheet.add([_("The series are too long for a workbook. Download each run's CSV file instead.")])
        return
    columns: dict[tuple[Any, ...], tuple[str, pd.Series]] = {}
    for result in map(study.with_series, results):
        series, pair = result.arrays, pair_name(result)
        unit = format_unit(result.output_unit)
        periods = np.array([_(label) for label in _PERIODS.values()], object)[series.period]
        observed = fill(_("{name}, observed ({unit})"), name=output_name(result), unit=unit)
        source = fill(
            _("{name}, input ({unit})"), name=input_name(result), unit=format_unit(result.input_unit)
        )
        for title, values in (
            (source, series.input),
            (observed, series.observed),
            (fill(_("{name}, simulated ({unit})"), name=pair, unit=unit), series.simulated),
            (fill(_("{name}, period"), name=pair), periods),
        ):
            # Pairs that share a record share its column.
            key = (title, series.time.tobytes(), None if values is periods else values.tobytes())
            columns[key] = title, pd.Series(values, pd.DatetimeIndex(series.time))
    table = pd.concat([values for _title, values in columns.values()], axis=1, sort=True)
    sheet.sheet.set_row(sheet.row, 62)
    sheet.table([_("Date"), *(title for title, _values in columns.values())], table.itertuples(name=None))


def _cells(result: Result) -> float:
    span = pd.Timestamp(result.end) - pd.Timestamp(result.start)
    return 4 * (span / pd.Timedelta(days=result.step_days) + 1)


def _credits(sheet: _Sheet, project: Project, results: Sequence[Result]) -> None:
    sheet.add([project.name], "title")
    notes = [*wording.credits(project, results), _(wording.SIGNAL_NOTE), wording.made_with(results)]
    for text in notes:
        sheet.add([text], "wrapped")
