"""Numbers, dates, units and durations as the reader's language writes them."""

import datetime as dt
import math

from hydrodash.messages.language import _, current_language

MISSING = "–"
HOURS_SHOWN_BELOW_DAYS = 2.0
_UNIT_SYMBOLS = {"m3/s": "m³/s", "ft3/s": "ft³/s", "km2": "km²", "degC": "°C"}


def localise_digits(text: str) -> str:
    """Turn 1,234.5 into the reader's form."""
    if current_language() == "es":
        return text.replace(",", "\N{NO-BREAK SPACE}").replace(".", ",")
    return text


def format_number(value: float | None, decimals: int | None = None) -> str:
    """Write a number with `decimals` places, or else three significant digits. It never writes "nan"."""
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


def format_duration(days: float | None, *, longest: float | None = None, step_days: float = 0) -> str:
    """Write a duration in hours below two days, else in days, with one decimal below ten.

    An end of a range takes the unit of the `longest` time in it. With `step_days`, a time under half of
    that step reads "< 12 h", since the record cannot place it.
    """
    if days is None or not math.isfinite(days):
        return MISSING
    if 0 <= days < step_days / 2:
        return f"<\N{NO-BREAK SPACE}{format_duration(step_days / 2, longest=longest)}"
    in_hours = max(abs(days), longest or 0) < HOURS_SHOWN_BELOW_DAYS
    value, unit = (24 * days, "h") if in_hours else (days, "d")
    decimals = 2 if 0 < value < 0.095 and not in_hours else 1 if abs(value) < 9.95 else 0
    return f"{format_number(value, decimals)}\N{NO-BREAK SPACE}{unit}"


def format_range(low: str, high: str) -> str:
    return _("{low} to {high}").format(low=low, high=high)


def format_duration_range(low: float, high: float, *, step_days: float = 0) -> str:
    """Return both ends in one unit."""
    if high < step_days / 2:
        return format_duration(high, step_days=step_days)
    return format_range(format_duration(low, longest=high, step_days=step_days), format_duration(high))


def format_unit(unit: str | None) -> str:
    text = unit or ""
    for plain, symbol in _UNIT_SYMBOLS.items():
        text = text.replace(plain, symbol)
    above, per, below = text.partition(" per ")
    return _("{unit} per {other}").format(unit=above, other=below) if per else text


def format_date(moment: dt.date) -> str:
    """Write a date as 1 May 1980, with the time of day when it is not midnight."""
    from babel import dates

    day = dates.format_date(moment, "d MMM y", locale=current_language())
    if isinstance(moment, dt.datetime) and (moment.hour or moment.minute):
        return f"{day} {moment.hour:02d}:{moment.minute:02d}"
    return day
