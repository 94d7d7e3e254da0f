"""Numbers, dates, units and durations as the reader's language writes them."""

import datetime as dt
import math

from hydrodash.messages.language import current_language

MISSING = "–"
HOURS_SHOWN_BELOW_DAYS = 2.0
_UNIT_SYMBOLS = {"m3/s": "m³/s", "ft3/s": "ft³/s", "km2": "km²", "degC": "°C"}


def localise_digits(text: str) -> str:
    """Turn 1,234.5 into the reader's form."""
    if current_language() == "es":
        return text.replace(",", "\N{NO-BREAK SPACE}").replace(".", ",")
    return text


def format_number(value: float | None, decimals: int | None = None) -> str:
    """With `decimals` places, or else three significant digits. Never "nan"."""
    if value is None or not math.isfinite(value):
        return MISSING
    if decimals is None:
        if value == 0 or isinstance(value, int):
            decimals = 0
        elif not 1e-5 <= abs(value) < 1e12:
            return localise_digits(f"{value:.2e}")
        else:
            decimals = max(0, 2 - math.floor(math.log10(abs(value))))
    return localise_digits(f"{value:z,.{decimals}f}")


def format_percent(fraction: float | None, decimals: int = 0) -> str:
    if fraction is None or not math.isfinite(fraction):
        return MISSING
    gap = "\N{NO-BREAK SPACE}" if current_language() == "es" else ""
    return f"{format_number(100 * fraction, decimals)}{gap}%"


def format_duration(days: float | None) -> str:
    """Hours below two days, else days; one decimal below ten."""
    if days is None or not math.isfinite(days):
        return MISSING
    value, unit = (24 * days, "h") if abs(days) < HOURS_SHOWN_BELOW_DAYS else (days, "d")
    return f"{format_number(value, 1 if abs(value) < 9.95 else 0)}\N{NO-BREAK SPACE}{unit}"


def format_unit(unit: str | None) -> str:
    text = unit or ""
    for plain, symbol in _UNIT_SYMBOLS.items():
        text = text.replace(plain, symbol)
    return text


def format_date(moment: dt.date) -> str:
    """1 May 1980, with the time of day when it is not midnight."""
    from babel import dates

    day = dates.format_date(moment, "d MMM y", locale=current_language())
    if isinstance(moment, dt.datetime) and (moment.hour or moment.minute):
        return f"{day} {moment.hour:02d}:{moment.minute:02d}"
    return day
