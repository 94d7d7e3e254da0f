"""The units of each kind of record, their usual spellings, and conversions between them."""

import re
import unicodedata

from hydrodash.core.arrays import Floats
from hydrodash.messages import N_, InputError
from hydrodash.records.project import EXTREME_KINDS, TEMPERATURE_KINDS, Kind, Station

KIND_LABELS: dict[Kind, str] = {
    "rain": N_("Rain"),
    "discharge": N_("Discharge"),
    "level": N_("Water level"),
    "pet": N_("Potential evaporation"),
    "temperature": N_("Temperature"),
    "temperature_max": N_("Highest temperature"),
    "temperature_min": N_("Lowest temperature"),
}

_DEPTH_MM = {"mm": 1.0, "cm": 10.0, "in": 25.4, "m": 1000.0, "ft": 304.8}
_RATE_MM_PER_DAY = {"mm/day": 1.0, "mm/h": 24.0, "in/day": 25.4, "in/h": 24 * 25.4}
_FLOW_M3_PER_S = {"m3/s": 1.0, "l/s": 1e-3, "ft3/s": 0.3048**3, "Ml/day": 1 / 86.4, "m3/day": 1 / 86_400}
_TO_CELSIUS = {"degC": (0.0, 1.0), "degF": (32.0, 5 / 9), "K": (273.15, 1.0)}  # zero, degree

# The first of each kind is its usual unit. A depth of rain, PET or discharge is a total over a step.
UNITS: dict[Kind, tuple[str, ...]] = {
    "rain": ("mm", "cm", "in", *_RATE_MM_PER_DAY, "m"),
    "discharge": (*_FLOW_M3_PER_S, "mm", "mm/day", "mm/h"),
    "level": ("m", "cm", "mm", "ft", "in"),
    "pet": ("mm", "cm", "in", *_RATE_MM_PER_DAY, "m"),
    **dict.fromkeys(TEMPERATURE_KINDS, tuple(_TO_CELSIUS)),
}

_SPELLINGS = {
    "mm": "millimetre, millimetres, millimeter, millimeters, milimetro, milimetros, millimetri, mm/step, "
    "l/m2, kg/m2, kg m-2, mm/month, mm/mes",
    "cm": "centimetre, centimetres, centimeter, centimeters, centimetros, zentimeter",
    "in": "inch, inches, pulgadas, pulg, polegadas",
    "m": "metre, metres, meter, meters, metro, metros, mts, msnm, masl",
    "ft": "feet, foot, pies, pes",
    "mm/day": "mm/d, mm/dia, mm d-1, mm day-1, mmd, mm/j, mm/jour, mm/tag, kg m-2 d-1, kg m-2 day-1",
    "mm/h": "mm/hr, mm/hour, mm/hora, mm h-1",
    "in/day": "in/d, inches/day",
    "in/h": "in/hr, inches/hour",
    "m3/s": "m3s, m3 s-1, m3/sec, m3/seg, cms, cumec, cumecs, mcs, cubic metres per second, "
    "cubic metre per second, cubic meter per second, kubikmeter per sekund, m3/sek, "
    "cubic meters per second, metros cubicos por segundo",
    "l/s": "lps, ls, l s-1, l/sec, l/seg, lt/s, lts/s, lts/seg, litres per second, liters per second, "
    "litros por segundo",
    "ft3/s": "cfs, ft3s, ft3 s-1, ft3/sec, cusec, cusecs, cubic feet per second, pies3/s",
    "Ml/day": "ml/d, mld, megalitres per day",
    "m3/day": "m3/d, m3/dia, m3 d-1",
    "degC": "c, °c, oc, celsius, deg celsius, degrees c, degrees celsius, grados c, grados celsius, "
    "centigrados, graus celsius, degree c, degree celsius, grad celsius, graden celsius, grader celsius",
    "degF": "f, °f, of, fahrenheit, degrees f, degrees fahrenheit",
    "K": "kelvin, degk, °k",
}


def _key(text: str) -> str:
    plain = unicodedata.normalize("NFKD", text).casefold().replace("\N{MINUS SIGN}", "-")
    plain = re.sub(r"[\s_](per|por)[\s_]", "/", plain)
    return re.sub(r"[^a-z0-9/°-]", "", plain)


_BY_SPELLING = {_key(word): unit for unit, words in _SPELLINGS.items() for word in [unit, *words.split(", ")]}


def parse_unit(text: str, kind: Kind | None = None) -> str | None:
    """Return the unit of `kind` that `text` spells ("m³/seg" is "m3/s"), or None if there is none."""
    unit = _BY_SPELLING.get(_key(text))
    return unit if kind is None or unit in UNITS[kind] else None


def kinds_with_unit(unit: str) -> list[Kind]:
    """Return the kinds that a unit suggests.

    It cannot tell a day's highest or lowest temperature from its mean.
    """
    return [kind for kind, units in UNITS.items() if unit in units and kind not in EXTREME_KINDS]


def unit_of(station: Station) -> str:
    """Return the unit of the station's series, in its standard spelling."""
    if not station.unit:
        return UNITS[station.kind][0]
    unit = parse_unit(station.unit, station.kind)
    if unit is None:
        raise InputError(
            "The unit “{unit}” of {station} is not one of {units}.",
            unit=station.unit,
            station=station.label,
            units=UNITS[station.kind],
        )
    return unit


def is_total(kind: Kind, unit: str) -> bool:
    """Tell whether values add up over time. The others are averaged."""
    return kind != "level" and unit in _DEPTH_MM


def mm_per_step(unit: str, area_km2: float | None, step_days: float) -> float | None:
    """Return the depth over one step of one unit of discharge, rain or PET.

    None when it needs a missing area.
    """
    known = parse_unit(unit or "m3/s")
    if known in UNITS["rain"]:
        return _DEPTH_MM[known] if known in _DEPTH_MM else _RATE_MM_PER_DAY[known] * step_days
    if known in _FLOW_M3_PER_S and area_km2 and area_km2 > 0:
        return _FLOW_M3_PER_S[known] * 86.4 / area_km2 * step_days
    return None


def convert(
    values: Floats,
    kind: Kind,
    unit: str,
    target: str,
    area_km2: float | None = None,
    step_days: float | Floats = 1.0,
) -> Floats:
    """Convert `values` to another unit of their kind.

    Between flows and depths this needs the catchment area.
    """
    if unit == target:
        return values
    if kind in TEMPERATURE_KINDS:
        (zero, degree), (target_zero, target_degree) = _TO_CELSIUS[unit], _TO_CELSIUS[target]
        return (values - zero) * degree / target_degree + target_zero
    for table in (_DEPTH_MM, _FLOW_M3_PER_S):
        if unit in table and target in table:
            return values * (table[unit] / table[target])
    source_mm, target_mm = mm_per_step(unit, area_km2, 1.0), mm_per_step(target, area_km2, 1.0)
    if source_mm is None or target_mm is None:
        raise InputError("Converting {unit} to {target} needs the catchment area.", unit=unit, target=target)
    rate_to_total = is_total(kind, target) - is_total(kind, unit)  # 1, 0 or -1
    return values * (source_mm / target_mm) * step_days**rate_to_total
