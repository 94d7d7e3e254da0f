"""A clean record, saved again in each form, gives the same series."""

import random
from itertools import chain

import numpy as np
import pandas as pd
import pytest

from tests.records.reading import forms
from tests.records.reading.forms import (
    DAYS,
    ENGLISH,
    FLOW,
    PORTUGUESE,
    RAIN,
    SPANISH,
    assert_same,
    codes,
    delimited,
    lines,
    month_rows,
    number,
    printed,
    read,
    sheet_rows,
    table,
    xlsx,
    yearbook_rows,
)

HEADER = "Fecha,Lluvia (mm),Caudal (m3/s)"
TITLE = [
    "Instituto de aguas, región norte",
    "Registro diario; impreso el 03/02/1999",
    "",
    "# revisado, 2 veces",
]
DAY_STARTS = {
    "dates as 1983-05-05T09:00:00.000+10:00": (RAIN.index + pd.Timedelta(hours=9)).tz_localize("+10:00"),
    "dates as 05/05/1983 07:00 a. m.": RAIN.index + pd.Timedelta(hours=7),
}
HARMLESS = {"guessed_encoding", "missing_code", "two_digit_years", "repeated_rows"}


def serial(day):
    return (day - pd.Timestamp("1899-12-30")).days


def reordered(change):
    header, *rows = table().splitlines()
    return "\n".join([header, *change(rows)])


def parts(header, date, delimiter=","):
    return lines(lambda d, p, q: delimiter.join([date(d), number(p, "NA"), number(q, "NA")]), header)


def long_table(header, by_station):
    rows = [
        (d, name, number(s[d])) for d in DAYS for name, s in (("Lluvia (mm)", RAIN), ("Caudal (m3/s)", FLOW))
    ]
    rows = sorted(rows, key=lambda row: row[1], reverse=True) if by_station else rows
    return delimited([header, *([f"{day:%d/%m/%Y}", name, value] for day, name, value in rows)])


def side_by_side():
    pairs = zip(RAIN.items(), FLOW[::-1].items(), strict=True)
    rows = ([f"{day:%F}", rain, None, f"{other:%F}", flow] for (day, rain), (other, flow) in pairs)
    return delimited([["Fecha", "Lluvia (mm)", None, "Fecha", "Caudal (m3/s)"], *rows])


def paired_yearbook(year):
    days = zip(yearbook_rows(RAIN, year)[1:32], yearbook_rows(FLOW, year)[1:32], strict=True)
    rows = [[rain[0], *chain(*zip(rain[1:], flow[1:], strict=True))] for rain, flow in days]
    months = ["Día", *chain(*([month, None] for month in SPANISH))]
    return delimited([[year], months, [None, *["Lluvia (mm)", "Caudal (m3/s)"] * 12], *rows])


def html():
    rows = "".join("<tr><td>" + row.replace(",", "</td><td>") + "</td></tr>" for row in table().splitlines())
    return f"<html><body><h1>Datos</h1><table>{rows}</table></body></html>"


DATE_SPELLINGS = [
    *(
        f"{{:{pattern}}}".format
        for pattern in (
            *("%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%m-%y", "%m/%d/%y", "%y-%m-%d", "%Y/%m/%d", "%Y%m%d"),
            *(
                "%d%m%Y",
                "%d-%b-%Y",
                "%d%b%Y",
                "%d-%b-%y",
                "%B %d, %Y",
                "%A, %d %B %Y",
                "%Y-%b-%d",
                "%d %m %Y",
            ),
            *(
                "%Y-%m-%d 00:00:00",
                "%Y-%m-%dT00:00:00Z",
                "%Y-%m-%dT09:00:00.000+10:00",
                "%m/%d/%Y 12:00:00 AM",
            ),
            *("%d/%m/%Y 07:00 a. m.", "%Y%m%d0000", "%Y-%m-%d 24:00"),
        )
    ),
    lambda day: f"{day.day}/{day.month}/{day.year}",
    lambda day: f"{day.day} de {SPANISH[day.month - 1]} de {day.year}",
    lambda day: f"{day.day}-{SPANISH[day.month - 1][:3].upper()}.-{day.year}",
    lambda day: f"{day.day} de {PORTUGUESE[day.month - 1].title()} de {day.year}",
    lambda day: str(serial(day)),
    lambda day: f"{serial(day)}.0",
]
FORMS = {
    "plain": table,
    "tabs": lambda: table("\t"),
    "bars": lambda: table(" | "),
    "spaces": lambda: table(" ", missing="NA"),
    "spaces and decimal commas": lambda: table("  ", missing="-", comma=True),
    "spaces and a time": lambda: table(" ", "{:%Y-%m-%d} 00:00".format, missing="NA"),
    "spaces and month names": lambda: table(" ", "{:%d %b %Y}".format, missing="NA"),
    "spaces and long dates": lambda: table(" ", "{:%B %d, %Y}".format, missing="NA"),
    "printed with blanks": lambda: lines(
        lambda d, p, q: f"{d:%d/%m/%Y}{number(p):>16}{number(q):>22}",
        "LLUVIA Y CAUDAL EN 2 ESTACIONES",
        "Fecha          Lluvia (mm)   Caudal medio (m3/s)",
        "-" * 48,
    ),
    "decimal commas": lambda: table(";", comma=True),
    "quoted decimal commas": lambda: lines(
        lambda d, p, q: f'{d:%Y-%m-%d},"{number(p, comma=True)}","{number(q, comma=True)}"', HEADER
    ),
    "declared delimiter": lambda: "sep=;\n" + table(";"),
    "trailing delimiter": lambda: table().replace("\n", ",\n"),
    "empty first column": lambda: "".join(f",{line}\n" for line in table().splitlines()),
    "titles and totals": lambda: table(
        head=TITLE, foot=["", "Total,1234.5,99", "Promedio,3,4", "Fuente: IMN"]
    ),
    "monthly subtotals": lambda: lines(
        lambda d, p, q: f"{d:%F},{number(p)},{number(q)}" + "\nTotal del mes,100,200" * d.is_month_end, HEADER
    ),
    "header on every page": lambda: lines(
        lambda d, p, q: f"{HEADER}\n" * (d.day == 1) + f"{d:%F},{number(p)},{number(q)}"
    ),
    "row of units": lambda: parts("FECHA,LLUVIA,CAUDAL\n,mm,m3/s", "{:%F}".format),
    "heading over two lines": lambda: parts('Fecha,"Lluvia\n(mm)","Caudal\n(m3/s)"', "{:%F}".format),
    "commented header": lambda: parts("# date rain_mm flow_m3s", "{:%F}".format, " "),
    "row names from R": lambda: parts('"date","rain_mm","flow_m3s"', lambda d: f'"{serial(d)}","{d:%F}"'),
    "index from pandas": lambda: parts("," + HEADER, lambda d: f"{serial(d)},{d:%F}"),
    "blank lines": lambda: table().replace("\n", "\n\n"),
    "crlf": lambda: table().replace("\n", "\r\n"),
    "cr": lambda: table().replace("\n", "\r"),
    "newest first": lambda: reordered(reversed),
    "shuffled": lambda: reordered(lambda rows: random.Random(1).sample(rows, len(rows))),
    "repeated rows": lambda: reordered(lambda rows: rows + rows[20:60]),
    "year month day": lambda: parts("AÑO,MES,DÍA,Lluvia (mm),Caudal (m3/s)", "{:%Y,%m,%d}".format),
    "day month year": lambda: parts(
        "dia,mês,ano,Chuva (mm),Vazão (m³/s)", lambda d: f"{d.day},{PORTUGUESE[d.month - 1]},{d.year}"
    ),
    "year and month once": lambda: parts(
        "Año,Mes,Día,Lluvia (mm),Caudal (m3/s)",
        lambda d: f"{d.year if d.is_year_start else ''},{SPANISH[d.month - 1] * (d.day == 1)},{d.day}",
    ),
    "hydrological years": lambda: parts(
        "Año,Mes,Día,Lluvia (mm),Caudal (m3/s)",
        lambda d: f"{d.year - (d.month < 5)}-{d.year % 100 + (d.month >= 5)},{d.month},{d.day}",
    ),
    "two values under each month": lambda: "".join(map(paired_yearbook, (1983, 1984))),
    "day of the year": lambda: parts("YEAR,DOY,Rain (mm),Flow (m3/s)", "{:%Y,%j}".format),
    "unknown words for time": lambda: parts("Rok,Miesiac,Dzien,P (mm),Q (m3/s)", "{:%Y,%m,%d}".format),
    "long by date": lambda: long_table(["fecha", "variable", "valor"], by_station=False),
    "long by variable": lambda: long_table(["fecha", "variable", "valor"], by_station=True),
    "long with an odd key": lambda: long_table(["fecha", "medida", "lectura"], by_station=False),
    "side by side": side_by_side,
    "dates across": lambda: delimited(
        [["Fecha", *DAYS.strftime("%F")], ["Lluvia (mm)", *RAIN], ["Caudal (m3/s)", *FLOW]]
    ),
    "xlsx": lambda: xlsx({"Hoja1": sheet_rows()}),
    "xlsx from 1904": lambda: xlsx({"Hoja1": sheet_rows()}, date_1904=True),
    "xlsx with serials": lambda: xlsx({"Hoja1": sheet_rows(serial)}),
    "xlsx with text dates": lambda: xlsx({"Hoja1": sheet_rows("{:%d/%m/%Y}".format)}),
    "xlsx indented": lambda: xlsx(
        {"Vacía": [], "Datos": [[], *([None, None, *row] for row in sheet_rows())]}
    ),
    "xlsx with a sheet a year": lambda: xlsx(
        {"1983": sheet_rows()[:368], "1984": sheet_rows()[:3] + sheet_rows()[368:]}
    ),
    "xls": lambda: forms.xls({"Hoja1": sheet_rows()}),
    "ods": lambda: forms.ods({"Hoja1": sheet_rows()}),
    "encoded twice": lambda: table().encode().decode("cp1252"),
    "each line one cell": lambda: "".join(f'"{line}"\n' for line in table().splitlines()),
    "single quotes": lambda: "'" + table().replace(",", "','").replace("\n", "'\n'")[:-1],
    "text in one column": lambda: xlsx({"Hoja1": [[line] for line in table(";").splitlines()]}),
    "Fortran dates": lambda: parts("date P(mm) Q(m3/s)", lambda d: f"{d.year}{d.month:2}{d.day:2}", " "),
    "seconds since 1970": lambda: table(date=lambda day: str(int(day.timestamp()))),
    "a stray byte": lambda: table(head=["Año"]).encode().replace("ó".encode(), b"\xf3"),
    "html named xls": html,
    "gzip": lambda: forms.gzipped(table()),
    "zip": lambda: forms.zipped({"datos.csv": table()}),
    **{
        encoding: lambda encoding=encoding: table("\t").encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp850")
    },
    **{
        f"missing as {word}": lambda word=word: table(";", missing=word)
        for word in (
            "NaN",
            "s/d",
            "S.D.",
            "Nulo",
            "---",
            "#N/A",
            "#¡VALOR!",
            "sin dato",
            "*",
            "M",
            "-9999",
            "-99.9",
            "-9",
            "-1",
            "9999",
            "1e+20",
        )
    },
    **{f"dates as {date(DAYS[124])}": lambda date=date: table(";", date) for date in DATE_SPELLINGS},
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_series(form):
    reading = read(FORMS[form]())
    rain, flow = reading.series
    days = DAY_STARTS.get(form, RAIN.index)
    assert_same(rain, RAIN.set_axis(days))
    assert_same(flow, FLOW.set_axis(days))
    assert [(found.kind, found.unit) for found in reading.series] == [("rain", "mm"), ("discharge", "m3/s")]
    assert codes(reading) <= HARMLESS


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252", "cp850", "mac_roman"])
def test_accents_survive(encoding):
    text = "Fecha;Cañas Dulces;Guachipelín;São João\n1980-05-01;1;2;3\n"
    names = [found.name for found in read(text.encode(encoding)).series]
    assert names == ["Cañas Dulces", "Guachipelín", "São João"]


def yearbook(write, title="AÑO: {}", **options):
    pages = ([[title.format(year)], *yearbook_rows(RAIN, year, **options)] for year in (1983, 1984))
    return "LLUVIA DIARIA (mm)\n" + "\n".join(map(write, pages))


def without_unreal_days(rows):
    return "".join(" ".join(forms.cell(v, "-") for v in row if v is not None) + "\n" for row in rows)


def month_sheets():
    months = RAIN.groupby(DAYS.to_period("M"))
    head = ["Día", "Lluvia (mm)"]
    return {
        f"{SPANISH[m.month - 1]} {m.year}": [head, *([d.day, v] for d, v in s.items())] for m, s in months
    }


def years_across(date):
    days = [[date(day), forms.value_on(RAIN, 1983, day.month, day.day), RAIN[day]] for day in DAYS[365:]]
    return delimited([["Lluvia (mm)"], ["Fecha", 1983, 1984], *days])


YEARS = (1983, 1984)
GRIDS = {
    "yearbook": lambda: yearbook(delimited),
    "yearbook in English": lambda: yearbook(delimited, "Daily totals for {}", names=ENGLISH),
    "yearbook in Portuguese": lambda: yearbook(lambda rows: delimited(rows, ";"), "{}", names=PORTUGUESE),
    "yearbook with initials": lambda: yearbook(delimited, names=[name[0] for name in SPANISH]),
    "yearbook with numbers": lambda: yearbook(delimited, names=[str(month) for month in range(1, 13)]),
    "yearbook with cut names": lambda: (
        "Rain (mm)\n"
        + "".join(
            delimited([[year], ["DIA", *(name[:5] for name in SPANISH)], *yearbook_rows(RAIN, year)[1:]])
            for year in YEARS
        )
    ),
    "yearbook printed": lambda: yearbook(printed),
    "yearbook with single spaces": lambda: yearbook(without_unreal_days),
    "yearbook with a year column": lambda: delimited(
        [["Lluvia en mm"], ["Año", *yearbook_rows(RAIN, 1983)[0]]]
        + [[year, *row] for year in YEARS for row in yearbook_rows(RAIN, year)[1:-1]]
    ),
    "yearbook with the year in its corner": lambda: delimited(
        [["Lluvia (mm)"]] + [row for y in YEARS for row in ([y, *SPANISH], *yearbook_rows(RAIN, y)[1:])]
    ),
    "yearbook with a sheet a year": lambda: xlsx(
        {str(year): [["Precipitación diaria (mm)"], *yearbook_rows(RAIN, year)] for year in YEARS}
    ),
    "yearbook on its side": lambda: delimited(
        [["Lluvia (mm)"]]
        + [
            row
            for y in YEARS
            for row in (
                [f"Año {y}"],
                ["Mes", *range(1, 32)],
                *([SPANISH[r[1] - 1], *r[2:]] for r in month_rows(RAIN) if r[0] == y),
            )
        ]
    ),
    "month per row": lambda: delimited([["Lluvia (mm)"], ["Año", "Mes", *range(1, 32)], *month_rows(RAIN)]),
    "month per row with a total": lambda: delimited(
        [["Rain (mm)"], ["Year", "Month", *(f"D{day:02d}" for day in range(1, 32)), "Total"]]
        + [[*row, 99.5] for row in month_rows(RAIN)]
    ),
    "month per row by date": lambda: delimited(
        [["Rain (mm)"], ["Date", *range(1, 32)]]
        + [[f"01/{m:02d}/{y}", *row] for y, m, *row in month_rows(RAIN)]
    ),
    "month per row without a header": lambda: (
        "Rain in mm\n"
        + printed([[-99.0 if value is None else value for value in row] for row in month_rows(RAIN)], "-99")
    ),
    "sheet per month": lambda: xlsx(month_sheets()),
    "years across": lambda: years_across(lambda day: f"{day.day}-{SPANISH[day.month - 1][:3]}"),
    "years across in numbers": lambda: years_across("{:%d/%m}".format),
}


@pytest.mark.parametrize("form", GRIDS)
def test_each_grid_gives_the_same_series(form):
    reading = read(GRIDS[form]())
    (rain,) = reading.series
    assert_same(rain, RAIN)
    assert (rain.kind, rain.unit) == ("rain", "mm")
    assert codes(reading) <= HARMLESS


def test_hydrological_years_run_into_the_next():
    months = [(1983 + (month < 5), month) for month in (*range(5, 13), *range(1, 5))]
    days = [[day, *(forms.value_on(FLOW, *month, day) for month in months)] for day in range(1, 32)]
    head = [["Caudales (m3/s), año hidrológico 1983-84"], ["Día", *(SPANISH[m - 1] for _, m in months)]]
    assert_same(read(delimited(head + days)).series[0], FLOW["1983-05":"1984-04"])


def test_a_year_per_row_is_monthly():
    totals = RAIN.resample("MS").sum().round(1)
    rows = [["Año", *SPANISH, "Anual"], *([y, *totals[str(y)], 1800.5] for y in YEARS), ["Media", *range(12)]]
    assert_same(read(delimited(rows)).series[0], totals)


def test_hours_across():
    values = np.arange(72.0).reshape(3, 24)
    rows = [["Fecha", *(f"{hour:02d}:00" for hour in range(1, 25))]]
    rows += [[f"2020-01-0{day + 1}", *row] for day, row in enumerate(values)]
    hours = pd.date_range("2020-01-01 01:00", periods=72, freq="h")
    assert_same(read(delimited(rows)).series[0], pd.Series(values.ravel(), hours))


def test_thirty_one_monthly_stations_are_not_days():
    months = pd.date_range("2000-01-01", periods=24, freq="MS")
    rows = [["date", *(f"P{n}" for n in range(1, 32))]]
    rows += [[f"{month:%F}", *range(at + 1, at + 32)] for at, month in enumerate(months)]
    assert len(read(delimited(rows)).series) == 31


@pytest.mark.parametrize(
    ("header", "date"),
    [
        ("Fecha,Hora,Q", "{:%d/%m/%Y,%H:%M}"),
        ("Date,Time,Q", "{:%m/%d/%Y,%I:%M %p}"),
        ("Data,Hora UTC,Q", "{:%Y/%m/%d,%H%M}"),
        ("Year,Month,Day,Hour,Min,Q", "{:%Y,%m,%d,%H,%M}"),
        ("YY,MM,DD,hh,mm,Q", "{:%y,%m,%d,%H,%M}"),
        ("", "{:%Y,%m,%d,%H,%M}"),
        ("MESS_DATUM,Q", "{:%Y%m%d%H%M}"),
        ("time,Q", "{:%Y%m%dT%H%M%S}"),
    ],
)
def test_times_of_day(header, date):
    flow = pd.Series(np.arange(200) / 4, pd.date_range("2020-01-11 22:30", periods=200, freq="30min"))
    text = "\n".join([header, *(f"{date.format(time)},{value}" for time, value in flow.items())])
    (found,) = read(text).series
    assert_same(found, flow.tz_localize("UTC") if "UTC" in header else flow)


def test_a_date_written_once_a_day():
    text = "Fecha,Hora,Nivel (m)\n13/01/2020,06:00,1\n,18:00,2\n14/01/2020,06:00,3\n,18:00,4\n"
    expected = pd.Series([1.0, 2, 3, 4], pd.date_range("2020-01-13 06:00", periods=4, freq="12h"))
    assert_same(read(text).series[0], expected)
