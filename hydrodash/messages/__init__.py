"""Text for users: translation, number formats, and messages that are worded when they are read."""

from hydrodash.messages.formats import (
    format_date,
    format_duration,
    format_duration_range,
    format_number,
    format_percent,
    format_range,
    format_unit,
)
from hydrodash.messages.language import LANGUAGES, N_, _, current_language, ngettext, use_language
from hydrodash.messages.message import Days, InputError, Message, Notice, fill

__all__ = [
    "LANGUAGES",
    "N_",
    "Days",
    "InputError",
    "Message",
    "Notice",
    "_",
    "current_language",
    "fill",
    "format_date",
    "format_duration",
    "format_duration_range",
    "format_number",
    "format_percent",
    "format_range",
    "format_unit",
    "ngettext",
    "use_language",
]
