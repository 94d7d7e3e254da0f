"""One generated record, and the many ways in which it may be saved."""

import calendar
import gzip
import io
import zipfile

import numpy as np
import pandas as pd

from hydrodash.records.reading import Choices, read_file

DAYS = pd.date_range("1983-01-01", "1984-12-31")
_random = np.random.default_rng(4)
RAIN = pd.Series(np.round(_random.gamma(0.7, 15, len(DAYS)) * (_random.random(len(DAYS)) < 0.5), 1), DAYS)
FLOW = pd.Series(np.round(_random.lognormal(3, 1, len(DAYS)), 2), DAYS)
RAIN.iloc[[40, 41, 300, 395]] = np.nan
FLOW.iloc[[7, 500]] = np.nan
RECORD = list(zip(DAYS, RAIN, FLOW, strict=True))

SPANISH = [
    "enero",
    "febrero",
    "marzo",
    "abril",
    "mayo",
    "junio",
    "julio",
    "agosto",
    "setiembre",
    "octubre",
    "noviembre",
    "diciembre",
]
PORTUGUESE = [
    "janeiro",
    "fevereiro",
    "março",
    "abril",
    "maio",
    "junho",
    "julho",
    "agosto",
    "setembro",
    "outubro",
    "novembro",
    "dezembro",
]
ENGLISH = list(calendar.month_name)[1:]


def read(content, name="file.csv", **choices):
    return read_file(name, content.encode() if isinstance(content, str) else content, Choices(**choices))


def codes(reading):
    return {notice.code for notice in reading.notices}


def notice(reading, code):
    return next(str(found) for found in reading.notices if found.code == code)


def assert_same(found, expected):
    expected = expected.dropna()
    assert found.values.index.equals(expected.index)
    np.testing.assert_allclose(found.values, expected, rtol=1e-12)


def number(value, missing="", comma=False):
    text = missing if np.isnan(value) else f"{value:g}"
    return text.replace(".", ",") if comma else text


def lines(row, *head, foot=()):
    """A text with `row(day, rain, flow)` for each day."""
    return "\n".join([*head, *(row(*values) for values in RECORD), *foot]) + "\n"


def table(delimiter=",", date="{:%Y-%m-%d}".format, missing="", comma=False, head=(), foot=()):
    def row(day, *values):
        return delimiter.join([date(day), *(number(value, missing, comma) for value in values)])

    return lines(row, *head, delimiter.join(["Fecha", "Precipitación (mm)", "Caudal (m³/s)"]), foot=foot)


def value_on(series, year, month, day):
    return series[pd.Timestamp(year, month, day)] if day <= calendar.monthrange(year, month)[1] else None


def yearbook_rows(series, year, names=SPANISH):
    """Days by months, with None for a day that does not exist."""
    days = [[day, *(value_on(series, year, month, day) for month in range(1, 13))] for day in range(1, 32)]
    totals = series[str(year)].resample("MS").sum().round(1)
    return [["Día", *(name[:3].upper() for name in names)], *days, ["TOTAL", *totals]]


def month_rows(series):
    months = pd.date_range(DAYS[0], DAYS[-1], freq="MS")
    return [
        [m.year, m.month, *(value_on(series, m.year, m.month, day) for day in range(1, 32))] for m in months
    ]


def cell(value, missing=""):
    return "" if value is None else number(value, missing) if isinstance(value, float) else str(value)


def delimited(rows, delimiter=",", missing=""):
    return "".join(delimiter.join(cell(value, missing) for value in row) + "\n" for row in rows)


def printed(rows, missing=""):
    return "".join("".join(cell(value, missing).rjust(8) for value in row).rstrip() + "\n" for row in rows)


def sheet_rows(date=lambda day: day.to_pydatetime()):
    head = [["Registro diario del río Tempisque"], [], ["Fecha", "Precipitación (mm)", "Caudal (m³/s)"]]
    return [*head, *([date(day), *values] for day, *values in RECORD), ["Total", RAIN.sum(), FLOW.sum()]]


def _filled(sheets):
    for name, rows in sheets.items():
        cells = [(r, c, v) for r, row in enumerate(rows) for c, v in enumerate(row) if not pd.isna(v)]
        yield name, cells


def xlsx(sheets, **options):
    import xlsxwriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"default_date_format": "dd/mm/yyyy", **options}) as book:
        for name, cells in _filled(sheets):
            sheet = book.add_worksheet(name)
            for row, column, value in cells:
                sheet.write(row, column, value)
    return buffer.getvalue()


def xls(sheets):
    import xlwt

    book, buffer = xlwt.Workbook(), io.BytesIO()
    dated, plain = xlwt.easyxf(num_format_str="dd/mm/yyyy"), xlwt.easyxf()
    for name, cells in _filled(sheets):
        sheet = book.add_sheet(name)
        for row, column, value in cells:
            sheet.write(row, column, value, dated if hasattr(value, "year") else plain)
    book.save(buffer)
    return buffer.getvalue()


def ods(sheets):
    buffer = io.BytesIO()
    with pd.ExcelWriter(buffer, engine="odf") as book:
        for name, rows in sheets.items():
            pd.DataFrame([dict(enumerate(row)) for row in rows]).to_excel(
                book, sheet_name=name, header=False, index=False
            )
    return buffer.getvalue()


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def gzipped(text):
    return gzip.compress(text.encode())
