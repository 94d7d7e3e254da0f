"""What a file leaves open is asked, and what cannot be read is named with its place."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest

from hydrodash.core.progress import Cancelled
from hydrodash.messages import InputError, use_language
from hydrodash.records.reading import limits, read_file, read_rows
from tests.records.reading import forms
from tests.records.reading.forms import DAYS, RAIN, assert_same, codes, delimited, notice, read, table, xlsx


def dated(*dates, header="date,P"):
    return "\n".join([header, *(f"{date},{n}" for n, date in enumerate(dates, 1))])


def valued(*values, header="date;P"):
    return "\n".join([header, *(f"{day:%F};{value}" for day, value in zip(DAYS, values, strict=False))])


def dates_of(reading):
    return list(reading.series[0].values.index.strftime("%F"))


def values_of(reading):
    return reading.series[0].values.tolist()


@pytest.mark.parametrize("order", [None, "dmy", "mdy"])
def test_iso_dates_are_january_whatever_the_setting(order):
    dates = ["2021-01-02", "2021-01-03", "2021-01-13"]
    reading = read(dated(*dates), date_order=order)
    assert dates_of(reading) == dates
    assert not reading.questions


def test_day_or_month_first_is_named_with_both_ranges_and_can_be_switched():
    text = dated("01-01-2018", "02-01-2018", "03-01-2018")
    reading = read(text)
    assert dates_of(reading) == ["2018-01-01", "2018-01-02", "2018-01-03"]
    assert "1 Jan 2018 to 3 Jan 2018" in notice(reading, "ambiguous_date_order")
    (question,) = reading.questions
    assert [str(option.label) for option in question.options] == [
        "day first: 1 Jan 2018 to 3 Jan 2018",
        "month first: 1 Jan 2018 to 1 Mar 2018",
    ]
    switched = read(text, **{question.key: question.options[1].value})
    assert dates_of(switched) == ["2018-01-01", "2018-02-01", "2018-03-01"]
    assert "ambiguous_date_order" not in codes(switched)
    assert switched.questions[0].chosen == "mdy"


def test_the_file_overrules_a_wrong_order():
    reading = read(dated("12/01/2018", "13/01/2018"), date_order="mdy")
    assert dates_of(reading) == ["2018-01-12", "2018-01-13"]
    assert "date_order_overruled" in codes(reading)


def test_a_heading_settles_the_order():
    reading = read(dated("01/01/2018", "02/01/2018", header="Date (mm/dd/yyyy),P"))
    assert dates_of(reading) == ["2018-01-01", "2018-02-01"]
    assert not reading.questions


def test_both_orders_in_one_column_are_reported():
    reading = read(dated("13/01/2018", "14/01/2018", "01/15/2018"))
    assert "“01/15/2018” (line 4, column 1)" in notice(reading, "unread_dates")


def test_dates_that_a_spreadsheet_swapped_are_put_back():
    def swapped(day):
        return dt.datetime(day.year, day.day, day.month) if day.day <= 12 else f"{day:%d/%m/%Y}"

    reading = read(xlsx({"Hoja1": forms.sheet_rows(swapped)}))
    assert_same(reading.series[0], RAIN)
    assert "swapped_dates" in codes(reading)


def test_missing_rows_stay_missing():
    dates = ["2020-01-01", "2020-01-02", "2020-01-05", "2020-01-06"]
    assert dates_of(read(dated(*dates))) == dates


def test_dates_before_1900():
    assert dates_of(read(dated("31/12/1799", "01/01/1800"))) == ["1799-12-31", "1800-01-01"]
    book = xlsx({"a": [["Date", "P"], ["31/12/1899", 1], [dt.datetime(1900, 3, 1), 2]]})
    assert dates_of(read(book)) == ["1899-12-31", "1900-03-01"]


def test_two_digit_years_run_on_over_a_century():
    text = dated("30/12/99", "31/12/99", "01/01/00")
    assert dates_of(read(text)) == ["1999-12-30", "1999-12-31", "2000-01-01"]
    assert "two_digit_years" in codes(read(text))
    assert dates_of(read(text, first_year=1899))[-1] == "1900-01-01"


def test_zones_line_up_across_a_clock_change():
    instants = pd.date_range("2021-03-27 23:00Z", periods=6, freq="h")
    for zone in ("UTC", "+01:00", "Europe/Berlin"):
        text = dated(*(instant.isoformat() for instant in instants.tz_convert(zone)))
        assert (read(text).series[0].values.index == instants).all()


def test_zoned_with_unzoned_is_refused():
    with pytest.raises(InputError, match=r"with a zone \(line 2\) and without one \(line 3\)"):
        read(dated("2021-01-01T00:00Z", "2021-01-01T01:00"))


@pytest.mark.parametrize(
    ("rule", "expected"),
    [(None, [1, 2]), ("last", [1, 3]), ("mean", [1, 2.5]), ("sum", [1, 5]), ("missing", [1])],
)
def test_two_values_for_one_day(rule, expected):
    reading = read(dated("2020-01-01", "2020-01-02", "2020-01-02"), repeats=rule)
    assert values_of(reading) == expected
    assert [question.key for question in reading.questions] == ["repeats"]
    if rule is None:
        assert "(lines 3, 4)" in notice(reading, "conflicting_values")


@pytest.mark.parametrize(
    ("cells", "expected", "asked"),
    [
        (["1.234,5", "987,25", "1.200"], [1234.5, 987.25, 1200], False),
        (["1,234.5", "1,234,567", "2,000"], [1234.5, 1234567, 2000], False),
        (["1 234,5", "1'234.5", "−2,5", "1,5E-02", "+.5"], [1234.5, 1234.5, -2.5, 0.015, 0.5], False),
        (["1,234", "0,125"], [1.234, 0.125], False),
        (["1,234", "2,500"], [1.234, 2.5], True),
        (["1.234", "987", "650"], [1234, 987, 650], True),
    ],
)
def test_decimal_marks(cells, expected, asked):
    reading = read(valued(*cells))
    assert values_of(reading) == expected
    assert ("ambiguous_decimal" in codes(reading)) == asked


def test_the_decimal_mark_can_be_chosen_and_a_workbook_needs_none():
    assert values_of(read(valued("1,234", "2,500"), decimal="point")) == [1234, 2500]
    reading = read(xlsx({"a": [["date", "Q"], ["2020-01-01", 1.234], ["2020-01-02", 987]]}))
    assert (values_of(reading), reading.questions) == ([1.234, 987], ())


def test_traces_are_negative_zero():
    values = read(valued("T", "Tr", "traza", "<0.1", "-888", "-0.0", "0", "2")).series[0].values
    assert values.tolist() == [0] * 7 + [2]
    assert np.signbit(values).tolist() == [True] * 6 + [False] * 2
    flagged = read(valued("0;T", "0;", "3;E", header="date;P;flag")).series[0].values
    assert np.signbit(flagged).tolist() == [True, False, False]


def test_blank_cells_in_a_record_without_zeros_may_be_dry_days():
    text = valued(*("s/d" if np.isnan(rain) else rain or "" for rain in RAIN))
    assert "blank_or_dry" in codes(read(text))
    assert_same(read(text).series[0], RAIN[RAIN > 0])
    assert_same(read(text, blanks="zero").series[0], RAIN[RAIN[RAIN > 0].index[0] :])


def test_names_with_spaces_in_a_table_parted_by_spaces():
    assert "spaced_headings" in codes(read("Fecha La Flor Coyolar\n2020-01-01 1 2\n2020-01-02 10 20\n"))


def test_flags_beside_values_are_dropped_and_reported():
    reading = read(valued("12.5E", "3 *", "(4)", "5"))
    assert values_of(reading) == [12.5, 3, 4, 5]
    assert "“12.5E” (line 2, column 2)" in notice(reading, "flagged_values")


def test_values_that_look_like_codes_are_kept_among_their_like():
    assert values_of(read(valued(-9, -1, -9999, 3, header="date;Temp (°C)"))) == [-9, -1, 3]
    assert values_of(read(valued(999, 1200, 850, header="date;Q"))) == [999, 1200, 850]


@pytest.mark.parametrize(
    ("heading", "kind", "unit"),
    [
        ("Q (l/s)", "discharge", "l/s"),
        ("VAZÃO m³/s", "discharge", "m3/s"),
        ("flow_cfs", "discharge", "ft3/s"),
        ("Coyolar [m3/seg]", "discharge", "m3/s"),
        ("Runoff (mm)", "discharge", "mm"),
        ("Rain (in)", "rain", "in"),
        ("Lluvia", "rain", None),
        ("Liberia (mm)", None, "mm"),
        ("Cota (cm)", "level", "cm"),
        ("ETP mm/día", "pet", "mm"),
        ("Temp (ºC)", "temperature", "degC"),
        ("P (hPa)", None, "hpa"),
        ("Paso Tempisque", None, None),
    ],
)
def test_kind_and_unit_come_from_the_file_or_stay_open(heading, kind, unit):
    reading = read(valued(1, 2, header=f"date;{heading}"))
    assert (reading.series[0].kind, reading.series[0].unit) == (kind, unit)
    assert ("unknown_unit" in codes(reading)) == (kind is not None and unit is None)


@pytest.mark.parametrize(
    ("damaged", "code", "place"),
    [
        ("1983-01-05,1x2,3", "unread_values", "“1x2” (line 6, column 2)"),
        ("1983-02-30,1,3", "unread_dates", "“1983-02-30” (line 6, column 1)"),
        ("1983-0l-05,1,3", "unread_dates", "“1983-0l-05” (line 6, column 1)"),
        (",1,3", "unread_dates", "(line 6, column 1)"),
        ("1983-01-05,1,5,3", "long_rows", "(line 6, column 4)"),
        ("1983-01-05,13", "short_rows", "(line 6, column 1)"),
        ("1938-01-05,1,3", "stray_date", "5 Jan 1938"),
    ],
)
def test_a_damaged_row_is_named(damaged, code, place):
    rows = table().splitlines()
    rows[5] = damaged
    assert place in notice(read("\n".join(rows)), code)


def test_a_place_in_a_workbook_names_the_sheet():
    book = xlsx({"Lluvia": [[], [None, "Fecha", "P"], [None, "2020-01-01", 1], [None, "2020-01-02", "roto"]]})
    assert "“Lluvia”, line 4, column 3" in notice(read(book), "unread_values")


def test_a_value_on_30_february_is_reported():
    rows = forms.yearbook_rows(RAIN, 1983)
    rows[30][2] = 7.5
    assert "“7.5” (line 32, column 3)" in notice(read(delimited([["1983"], *rows])), "no_such_day")


def test_a_misspelt_month_is_reported():
    text = delimited([["1983"], *forms.yearbook_rows(RAIN, 1983)]).replace("JUN", "JNU")
    assert "“JNU” (line 3, column 7)" in notice(read(text), "not_a_month")


def test_a_yearbook_without_a_year():
    text = delimited(forms.yearbook_rows(RAIN, 1983))
    with pytest.raises(InputError, match="has no year"):
        read(text)
    assert_same(read(text, first_year=1983).series[0], RAIN["1983"])
    assert "year_from_name" in codes(read(text, "lluvia_1983.csv"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"%PDF-1.7", "PDF"),
        (bytes(range(256)) * 9, "neither text nor a workbook"),
        (b"P,Q\n1,2\n3,4\n", "No dates were found"),
        (b"date,P\n2020-01-01,x\n", "no numbers"),
        (b"date,P\n2020-01-01,1,5\n2020-01-02,2,5\n", "line 2, column 3.*semicolons"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0 cut short", "damaged"),
    ],
)
def test_refusals_name_the_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_names_stay_text():
    names = ["<img src=x onerror=alert(1)>", "=1+1", "{0}"]
    assert [found.name for found in read(valued("1;2;3", header=";".join(["date", *names]))).series] == names


@pytest.mark.parametrize("heading", ["Pluviómetro", "Gauge", "Elevation (m)", "Obs", "Estado Mayor", "Data"])
def test_readings_under_a_heading_that_could_mean_something_else(heading):
    (found,) = read(valued(*RAIN, header=f"date;{heading}")).series
    assert_same(found, RAIN)


def test_the_date_of_installation_is_not_the_date():
    rows = [[n, f"{1900 + n}-01-01", f"2020-01-0{day}", day] for day in (1, 2) for n in range(30)]
    reading = read(delimited([["Código", "Fecha instalación", "Fecha", "Valor"], *rows]))
    assert len(reading.series) == 30
    assert dates_of(reading) == ["2020-01-01", "2020-01-02"]


def test_a_station_number_is_not_the_year():
    text = delimited([["Lluvia de 1983"], ["Estación No. 1905"], *forms.yearbook_rows(RAIN, 1983)])
    assert_same(read(text).series[0], RAIN["1983"])


def test_known_headings_are_series_whatever_they_look_like():
    ids = ["lat", "Year", "flag", "1980", "id", "Total"]
    text = valued("1;2;3;4;5;6", "2;3;4;5;6;7", header=";".join(["date", *ids]))
    assert [found.name for found in read_file("series.csv", text.encode(), headings=ids).series] == ids


@pytest.mark.parametrize(
    ("limit", "content", "cause"),
    [
        ("MAX_FILE_BYTES", table, "larger than the limit"),
        ("MAX_UNPACKED_BYTES", lambda: xlsx({"a": [[1]]}), "unpacks to more"),
        ("MAX_CELLS", table, "limit of 1 cells"),
        ("MAX_COLUMNS", table, "limit of 1 columns"),
        ("MAX_BREAKS", lambda: table().replace("-15,", "-1?,"), "interrupt the table"),
        ("MAX_SERIES", table, "limit of 1 series"),
        ("MAX_VALUES", table, "limit of 1 a series"),
    ],
)
def test_limits(monkeypatch, limit, content, cause):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match=cause):
        read(content())


def test_packed_text_is_capped(monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 10_000)
    for packed in (forms.gzipped("0" * 20_000), forms.zipped({"a.csv": "0" * 20_000})):
        with pytest.raises(InputError, match="unpacks to more"):
            read(packed)


def test_a_stray_cell_in_the_far_corner_is_refused_before_the_sheet_is_loaded():
    with pytest.raises(InputError, match="100,001 rows and 16,001 columns"):
        read(xlsx({"a": [[1], *[[]] * 99_999, [None] * 16_000 + [1]]}))


def test_progress_rises_to_one_and_can_cancel():
    fractions = []
    read_file("a.xlsx", xlsx({"1": forms.sheet_rows(), "2": forms.sheet_rows()}), progress=fractions.append)
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1

    def cancel(_fraction):
        raise Cancelled

    with pytest.raises(Cancelled):
        read_file("a.csv", table().encode(), progress=cancel)


def test_rows_of_a_plain_table():
    text = 'id;name;kind\r\n\r\n007; "Cañas; alto";rain\r\nQ;;discharge\r\n'
    expected = [(1, ["id", "name", "kind"]), (3, ["007", "Cañas; alto", "rain"]), (4, ["Q", "", "discharge"])]
    assert read_rows("stations.csv", text.encode("cp1252")) == expected


def test_notices_read_in_spanish():
    reading = read(valued("1", "roto"))
    with use_language("es"):
        assert "línea 3, columna 2" in notice(reading, "unread_values")
