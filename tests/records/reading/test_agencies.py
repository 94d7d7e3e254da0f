"""Generated files in the manner of agencies' exports. Only the first four have readers of their own."""

import numpy as np
import pandas as pd
import pytest

from tests.records.reading import forms
from tests.records.reading.forms import (
    FLOW,
    RAIN,
    assert_same,
    codes,
    delimited,
    lines,
    month_rows,
    number,
    printed,
    read,
    xlsx,
    yearbook_rows,
)


def tenths(value):
    return "-9999" if value is None or np.isnan(value) else str(round(10 * value))


def ghcn():
    rows = month_rows(RAIN)
    return "".join(
        f"CS000078774{y}{m:02d}PRCP" + "".join(f"{tenths(v):>5}  S" for v in r) + "\n" for y, m, *r in rows
    )


def hidroweb():
    days = [f"Vazao{day:02d}" for day in range(1, 32)]
    rows = [
        ["EstacaoCodigo", "NivelConsistencia", "Data", "Maxima", *days, *(f"{day}Status" for day in days)]
    ]
    for level, series in ((1, FLOW + 1), (2, FLOW)):
        rows += [[123, level, f"01/{m:02d}/{y}", 9.5, *row, *[1] * 31] for y, m, *row in month_rows(series)]
    return delimited(rows, ";").replace(".", ",")


def dga():
    rows = [["CAUDALES MEDIOS DIARIOS (m3/s)"], ["PERIODO: 01/01/1983 - 31/12/1984"]]
    rows += [
        ["Estación:", None, "RIO CLARO EN EL VALLE"],
        ["Codigo BNA:", None, "05710001-K", "Altitud (msnm):", 850],
    ]
    rows += [["Cuenca:", None, "Río Claro", "Latitud S:", "33° 35' 24\""], ["Longitud W:", "70° 30' 00\""]]
    for year in (1983, 1984):
        head, *days, _total = yearbook_rows(FLOW, year)
        rows += [[f"AÑO: {year}"], [head[0], *(cell for month in head[1:] for cell in (month, "I"))]]
        rows += [
            [day[0], *(cell for value in day[1:] for cell in (value, "*" if day[0] == 3 else None))]
            for day in days
        ]
        rows += [["INDICADORES: * 1 - 10 horas con información"]]
    return forms.xls({"RIO CLARO": rows})


def hand_kept():
    head = [
        ["Lluvia diaria, proyecto Tempisque"],
        [],
        ["Estación", "Liberia", "La Flor"],
        ["Código", 74020, 74021],
    ]
    head += [
        ["Latitud", "10°36' N", 10.65],
        ["Longitud", "85°32' O", -85.5],
        ["Fecha", "mm", "mm", "Observaciones"],
    ]
    days = [
        [d.to_pydatetime(), "s/d" if np.isnan(p) else p, 1, "llovió 2 h" * (d.day == 9)]
        for d, p in RAIN.items()
    ]
    return xlsx({"Datos": head + days, "Notas": [["Digitado en 1999"]]})


def hydat():
    head = ["STATION_NUMBER", "YEAR", "MONTH", "NO_DAYS", "MONTHLY_MEAN"]
    head += [name for day in range(1, 32) for name in (f"FLOW{day}", f"FLOW_SYMBOL{day}")]
    rows = [
        ["05BB001", y, m, 30, 1.5, *(c for v in row for c in (v, "B"))] for y, m, *row in month_rows(FLOW)
    ]
    return delimited([head, *rows])


# Each file, the series to find in it, and what must be known of that series.
FILES = {
    "USGS": (
        lambda: lines(
            lambda d, p, q: f"USGS\t01234567\t{d:%F}\t{number(q, 'Ice')}\tA:e",
            "#    USGS 01234567 CLEAR CREEK AT TOWN, AZ",
            "agency_cd\tsite_no\tdatetime\t11_00060_00003\t11_00060_00003_cd",
            "5s\t15s\t20d\t14n\t10s",
        ),
        FLOW,
        {
            "kind": "discharge",
            "unit": "ft3/s",
            "station_code": "01234567",
            "station_name": "CLEAR CREEK AT TOWN, AZ",
        },
    ),
    "GHCN": (ghcn, RAIN, {"kind": "rain", "unit": "mm", "station_code": "CS000078774"}),
    "ANA": (hidroweb, FLOW, {"kind": "discharge", "unit": "m3/s", "station_code": "123"}),
    "Campbell": (
        lambda: lines(
            lambda d, p, q: f'"{d:%F} 00:00:00",{d.day_of_year},{number(p, "NAN")}',
            *('"TOA5","Cerro","CR300"', '"TIMESTAMP","RECORD","Rain_Tot"', '"TS","RN","mm"', '"","","Tot"'),
        ),
        RAIN,
        {"kind": "rain", "unit": "mm", "station_name": "Cerro"},
    ),
    "IMN": (
        lambda: lines(
            lambda d, p, q: f"74;20;{d.year};{d.month};{d.day};{number(p, '-9', comma=True)}",
            "INSTITUTO METEOROLÓGICO NACIONAL",
            "Estación: 74020 LLANO GRANDE",
            "Latitud: 10° 35' 20\" N   Longitud: 85° 33' 00\" O   Altitud: 80 m",
            "Cuenca;Estación;Año;Mes;Día;Lluvia (mm)",
        ),
        RAIN,
        {"kind": "rain", "unit": "mm"},
    ),
    "ICE": (
        lambda: "".join(
            "CAUDALES PROMEDIO DIARIOS EN M3/S\nESTACION: 19-05 COYOLAR  AREA DE DRENAJE: 128.2 KM2\n"
            f"ELEVACION 1850 m   AÑO {year}\n\n" + printed(yearbook_rows(FLOW, year), "-")
            for year in (1983, 1984)
        ),
        FLOW,
        {
            "kind": "discharge",
            "unit": "m3/s",
            "station_code": "19-05",
            "station_name": "COYOLAR",
            "area_km2": 128.2,
        },
    ),
    "CONAGUA": (
        lambda: lines(
            lambda d, p, q: f"{d:%d/%m/%Y}  {number(p, 'Nulo'):<7}{'Nulo':<7}{31.5:<7}{12:<7}",
            *(
                "BASE DE DATOS CLIMATOLÓGICA",
                "EMISIÓN : 06/04/2020",
                "ESTACIÓN  : 1001",
                "NOMBRE    : EL SAUZ (OBS)",
            ),
            *("LATITUD   : 021.850°", "LONGITUD  : -102.291°", "ALTITUD   : 1,891 msnm", ""),
            *("           PRECIP  EVAP   TMAX   TMIN", "  FECHA     (MM)   (MM)   (°C)   (°C)"),
            foot=["-" * 38],
        ),
        RAIN,
        {"kind": "rain", "unit": "mm", "station_code": "1001", "longitude": -102.291, "elevation_m": 1891},
    ),
    "CONAGUA with tabs": (
        lambda: lines(
            lambda d, p, q: f"{d:%F}\t{number(p, 'NULO')}\t4.1\t31.5",
            *(" ESTACIÓN  : 1001 ", "FECHA\t\tPRECIP\tEVAP\tTMAX", "\t\t(mm)\t(mm)\t(°C )"),
        ),
        RAIN,
        {"name": "PRECIP", "kind": "rain", "unit": "mm"},
    ),
    "SENAMHI": (
        lambda: lines(lambda d, p, q: f"{d.year} {d.month} {d.day} {number(p, '-99.9')} 25.2 -99.9"),
        RAIN,
        {},
    ),
    "SENAMHI with merged headings": (
        lambda: lines(
            lambda d, p, q: f"{d:%F},25.5,12,80.1,{number(p, 'S/D')}",
            "Estación : CHOSICA",
            "Latitud :,11°55'48'',Longitud :,76°41'24'' W,Altitud :,867 msnm.",
            "AÑO / MES / DÍA,TEMPERATURA (°C),,HUMEDAD RELATIVA (%),PRECIPITACIÓN (mm/día)",
            ",MAX,MIN,,TOTAL",
        ),
        RAIN,
        {"kind": "rain", "unit": "mm", "station_name": "CHOSICA", "longitude": -76.69, "elevation_m": 867},
    ),
    "DGA": (
        dga,
        FLOW,
        {
            "kind": "discharge",
            "unit": "m3/s",
            "station_code": "05710001-K",
            "latitude": -33.59,
            "longitude": -70.5,
        },
    ),
    "GRDC": (
        lambda: lines(
            lambda d, p, q: f"{d:%F};--:--;{-999 if np.isnan(q) else q:11.3f}",
            *("# Title:  GRDC STATION DATA FILE", "# missing values are indicated by -999.000"),
            *("# file generation date:  2020-01-02", "# GRDC-No.:   4773800", "# River:   RIO CLARO"),
            *("# Station:     EL PASO", "# Latitude (DD):   10.55", "# Catchment area (km²):   955.0"),
            *("# Data Set Content:  MEAN DAILY DISCHARGE (Q)", "# Unit of measure:   m³/s", "# DATA"),
            "YYYY-MM-DD;hh:mm; Value",
        ).encode("cp1252"),
        FLOW,
        {
            "kind": "discharge",
            "unit": "m3/s",
            "station_code": "4773800",
            "station_name": "EL PASO",
            "area_km2": 955,
        },
    ),
    "NRFA": (
        lambda: lines(
            lambda d, p, q: f"{d:%F},{number(q)}" + ",M" * bool(np.isnan(q)),
            *("file,timestamp,2021-03-04T10:00:00", "station,id,39999", "station,name,Clear at Bridge"),
            *("dataType,id,gdf", "dataType,name,Gauged Daily Flow", "dataType,units,m3/s"),
            *("data,first,1983-01-01", "data,last,1984-12-31"),
        ),
        FLOW,
        {"kind": "discharge", "unit": "m3/s", "station_code": "39999", "station_name": "Clear at Bridge"},
    ),
    "BoM rain": (
        lambda: lines(
            lambda d, p, q: f"IDCJAC0009,066999,{d:%Y,%m,%d},{number(p)},1,Y",
            "Product code,Bureau of Meteorology station number,Year,Month,Day,Rainfall amount (millimetres),"
            "Period over which rainfall was measured (days),Quality",
        ),
        RAIN,
        {"kind": "rain", "unit": "mm", "station_code": "066999"},
    ),
    "BoM water": (
        lambda: lines(
            lambda d, p, q: f"{d:%F}T00:00:00.000+10:00,{number(q)},10,603",
            *(
                "#Station Name,Clear Creek",
                "#Station Number,410999",
                "#Parameter Type Name,Water Course Discharge",
            ),
            *(
                "#Unit Name,cubic meter per second",
                "#Unit Symbol,cumec",
                "#Timestamp,Value,Quality Code,Interpolation Type",
            ),
        ),
        FLOW,
        {"kind": "discharge", "unit": "m3/s", "station_code": "410999", "station_name": "Clear Creek"},
    ),
    "DWD": (
        lambda: forms.zipped(
            {
                "produkt_nieder_tag.txt": lines(
                    lambda d, p, q: f"         44;{d:%Y%m%d};    9;{number(p, '-999'):>6};   6;eor",
                    "STATIONS_ID;MESS_DATUM;QN_6;  RS; RSF;eor",
                )
            }
        ),
        RAIN,
        {"name": "RS", "kind": "rain", "unit": None, "station_code": "44"},
    ),
    "ECCC climate": (
        lambda: lines(
            lambda d, p, q: f'"-75.7","45.4","CLEAR A","6105999","{d:%F}",{d:%Y,%m,%d},"","{number(p)}",""',
            '"Longitude (x)","Latitude (y)","Station Name","Climate ID","Date/Time","Year","Month","Day",'
            '"Data Quality","Total Precip (mm)","Total Precip Flag"',
        ),
        RAIN,
        {
            "kind": "rain",
            "unit": "mm",
            "station_code": "6105999",
            "station_name": "CLEAR A",
            "latitude": 45.4,
        },
    ),
    "ECCC hydrometric": (
        lambda: lines(
            lambda d, p, q: f"05BB001,1,{d:%Y/%m/%d},{number(q)},B\n05BB001,2,{d:%Y/%m/%d},1.5,",
            "Daily Discharge (m3/s) (PARAM = 1) and Daily Water Level (m) (PARAM = 2)",
            " ID,PARAM,Date,Value,SYM",
        ),
        FLOW,
        {"kind": "discharge", "unit": "m3/s", "station_code": "05BB001"},
    ),
    "HYDAT": (hydat, FLOW, {"kind": "discharge", "station_code": "05BB001"}),
    "Météo-France": (
        lambda: lines(
            lambda d, p, q: f"01014002;ARBENT;46.278167;5.669000;534;{d:%Y%m%d};{number(p)};1;-1.5;1;0630;9",
            "NUM_POSTE;NOM_USUEL;LAT;LON;ALTI;AAAAMMJJ;RR;QRR;TN;QTN;HTN;QHTN",
        ),
        RAIN,
        {"kind": "rain", "station_code": "01014002", "station_name": "ARBENT", "elevation_m": 534},
    ),
    "KNMI": (
        lambda: lines(
            lambda d, p, q: f"  260,{d:%Y%m%d},{tenths(p).replace('-9999', ''):>5}",
            *("# RH        : Daily precipitation amount (in 0.1 mm)", "# STN,YYYYMMDD,   RH"),
        ),
        RAIN,
        {"kind": "rain", "unit": "mm", "station_code": "260"},
    ),
    "ECA&D": (
        lambda: lines(
            lambda d, p, q: f"   229,   709,{d:%Y%m%d},{tenths(p):>5},    0",
            *("17-21 RR   : precipitation amount in 0.1 mm", " STAID, SOUID,    DATE,   RR, Q_RR"),
        ),
        RAIN,
        {"kind": "rain", "unit": "mm", "station_code": "229"},
    ),
    "CR2": (
        lambda: lines(
            lambda d, p, q: f"{d:%F},{number(p, '-9999')},{number(q, '-9999')}",
            *("codigo_estacion,01001001,01001002", "institucion,DGA,DGA", "nombre,Alto,Bajo", "altura,41,44"),
            *("latitud,-18.1,-18.2", "inicio_observaciones,1976-07-22,1980-01-01", "cantidad,100,200"),
        ),
        FLOW,
        {"name": "Bajo", "station_code": "01001002", "latitude": -18.2},
    ),
    "NASA POWER": (
        lambda: lines(
            lambda d, p, q: f"{d.year},{d.month},{d.day},{number(p, '-999')}",
            *("-BEGIN HEADER-", "Dates (month/day/year): 01/01/1983 through 12/31/1984", "Parameter(s):"),
            *(
                "PRECTOTCORR     MERRA-2 Precipitation Corrected (mm/day)",
                "-END HEADER-",
                "YEAR,MO,DY,PRECTOTCORR",
            ),
        ),
        RAIN,
        {"kind": "rain", "unit": "mm"},
    ),
    "hand-kept workbook": (
        hand_kept,
        RAIN,
        {"name": "Liberia", "kind": "rain", "unit": "mm", "station_code": "74020", "latitude": 10.6},
    ),
}


@pytest.mark.parametrize("agency", FILES)
def test_files_in_the_manner_of_agencies(agency):
    write, expected, known = FILES[agency]
    reading = read(write())
    (found,) = [one for one in reading.series if one.values.sum() == pytest.approx(expected.sum())]
    assert_same(found, expected)
    assert {key: getattr(found, key) for key in known} == known
    assert not codes(reading) & {
        "unread_dates",
        "conflicting_values",
        "long_rows",
        "short_rows",
        "text_column",
    }


def test_usgs_times_keep_their_zone_through_a_clock_change():
    rows = ["2021-11-07 01:00\tEDT\t5", "2021-11-07 01:00\tEST\t6", "2021-11-07 02:00\tEST\t7"]
    text = "agency_cd\tsite_no\tdatetime\ttz_cd\t1_00060\n5s\t15s\t20d\t6s\t14n\n"
    (found,) = read(text + "".join(f"USGS\t01234567\t{row}\n" for row in rows)).series
    assert_same(found, pd.Series([5.0, 6, 7], pd.date_range("2021-11-07 05:00Z", periods=3, freq="h")))


def test_stations_one_under_another():
    def page(name, series):
        return f"Estación: {name}\nFecha,Lluvia (mm)\n" + delimited([f"{d:%F}", v] for d, v in series.items())

    liberia, fortuna = read(page("Liberia", RAIN) + page("Fortuna", FLOW)).series
    assert (liberia.name, fortuna.name) == ("Liberia", "Fortuna")
    assert_same(liberia, RAIN)
    assert_same(fortuna, FLOW)


@pytest.mark.parametrize(
    ("sheets", "names"),
    [(["Liberia", "Fortuna"],) * 2, (["Hoja1", "Hoja2"], ["Lluvia (Hoja1)", "Lluvia (Hoja2)"])],
)
def test_a_sheet_for_each_station(sheets, names):
    pages = [[["Fecha", "Lluvia"], *([f"{d:%F}", v] for d, v in series.items())] for series in (RAIN, FLOW)]
    book = xlsx(dict(zip(sheets, pages, strict=True)))
    assert [found.name for found in read(book).series] == names
    (chosen,) = read(book, sheet=sheets[1]).series
    assert_same(chosen, FLOW)


TIPS = pd.Timestamp("2020-05-13") + pd.to_timedelta(
    np.cumsum([0, 95, 31, 400, 86_000, 12, 50, 7000, 64, 9]), "s"
)


@pytest.mark.parametrize(
    ("header", "value", "asks"),
    [
        ("Date,Rain (mm)", ",0.2", False),
        ("Date,Rain (mm)", ",{mm:.1f}", False),
        ("Date,Event", ",{n}", True),
        ("Date", "", True),
    ],
)
def test_tipping_bucket_logs(header, value, asks):
    rows = (f"{time:%F %T}" + value.format(n=n, mm=0.2 * n) for n, time in enumerate(TIPS, 1))
    text = "\n".join([header, *rows])
    reading = read(text)
    (found,) = reading.series
    assert (found.tips, found.kind, found.unit) == (True, "rain", "mm")
    assert_same(found, pd.Series(0.2, TIPS))
    assert ("unknown_tip" in codes(reading)) == asks
    assert read(text, tip_mm=0.5).series[0].values.sum() == pytest.approx(5 if asks else 2)


def test_two_tips_in_one_second_both_count():
    text = "Date,Rain (mm)\n" + "".join(f"{time:%F %T},0.2\n" for time in [*TIPS, TIPS[3]])
    assert read(text).series[0].values.sum() == pytest.approx(2.2)
