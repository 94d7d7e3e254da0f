"""Messages that keep their template and values, so that a stored one reads in any language."""

import datetime as dt
import math
import numbers
import string
from dataclasses import dataclass
from typing import Any, Self

from hydrodash.messages.formats import format_date, format_duration, format_number, format_percent
from hydrodash.messages.language import _


@dataclass(frozen=True)
class Days:
    """A duration inside a message; it is shown in hours when short."""

    days: float
    longest: float | None = None  # of the range that it belongs to, whose unit it takes

    @classmethod
    def ends(cls, low: float, high: float) -> dict[str, Self]:
        """Return the {low} and {high} of a template, in one unit."""
        return {"low": cls(low, high), "high": cls(high)}


class _Formatter(string.Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Days):
            return format_duration(value.days, longest=value.longest)
        if isinstance(value, dt.date):
            return format_date(value)
        if isinstance(value, list | tuple):
            return ", ".join(self.format_field(item, format_spec) for item in value)
        if value is None or isinstance(value, numbers.Real):
            return _format_real(value, format_spec)
        return str(value)


def _format_real(value: Any, spec: str) -> str:
    if spec.endswith("%"):
        return format_percent(value, int(spec[1:-1] or 0))
    if spec.endswith("f"):
        return format_number(value, int(spec[1:-1]))
    if isinstance(value, numbers.Integral):
        return format_number(int(value)) if spec == "," else str(value)  # years and line numbers stay bare
    return format_number(value)


def fill(template: str, /, **values: Any) -> str:
    """Fill a template as `str.format` does, in the reader's number and date forms.

    It knows the specs `.2f`, `.0%` and `,`.
    """
    return _Formatter().format(template, **values)


class Message:
    """Text that is translated and filled in each time it is turned into a string."""

    def __init__(self, template: str, /, **values: Any) -> None:
        self.template = template
        self.values = values

    def __str__(self) -> str:
        return fill(_(self.template), **self.values)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({str(self)!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and self.to_stored() == other.to_stored()

    def __hash__(self) -> int:
        return hash(self.template)

    def to_stored(self) -> dict[str, Any]:
        return {"template": self.template, "values": {k: _encode(v) for k, v in self.values.items()}}

    @classmethod
    def from_stored(cls, stored: dict[str, Any]) -> Self:
        return cls(stored["template"], **_decode_values(stored))


class Notice(Message):
    """A named warning. Programs read `code`; people read the text."""

    def __init__(self, code: str, template: str, /, **values: Any) -> None:
        super().__init__(template, **values)
        self.code = code

    @property
    def message(self) -> str:
        return str(self)

    def to_dict(self) -> dict[str, str]:
        return {"code": self.code, "message": self.message}

    def to_stored(self) -> dict[str, Any]:
        return {"code": self.code, **super().to_stored()}

    @classmethod
    def from_stored(cls, stored: dict[str, Any]) -> Self:
        return cls(stored["code"], stored["template"], **_decode_values(stored))


class InputError(ValueError):
    """Bad input. The message names the cause and is fit to show to a user."""

    def __init__(self, template: str, /, **values: Any) -> None:
        super().__init__(template)
        self.message = Message(template, **values)

    def __str__(self) -> str:
        return str(self.message)


def _encode(value: Any) -> Any:
    if isinstance(value, Message):
        return {"message": value.to_stored()}
    if isinstance(value, Days):
        return {name: _encode(days) for name, days in vars(value).items() if name == "days" or days}
    if isinstance(value, dt.date):
        return {"date": value.isoformat()}
    if isinstance(value, list | tuple):
        return [_encode(item) for item in value]
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real):
        return float(value) if math.isfinite(value) else None
    return None if value is None else str(value)


def _decode(value: Any) -> Any:
    if isinstance(value, list):
        return [_decode(item) for item in value]
    if not isinstance(value, dict):
        return value
    if "message" in value:
        return Message.from_stored(value["message"])
    return Days(**value) if "days" in value else dt.datetime.fromisoformat(value["date"])


def _decode_values(stored: dict[str, Any]) -> dict[str, Any]:
    return {name: _decode(value) for name, value in stored["values"].items()}
