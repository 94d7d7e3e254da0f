"""Keeping users' text as text in CSV files, which spreadsheets would otherwise run as formulas."""

import re

_FORMULA = re.compile(r"'*(\s*[=+\-@]|[\t\r])")


def as_text(text: str) -> str:
    """Put an apostrophe before what a spreadsheet would take for a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def from_text(cell: str) -> str:
    """Undo `as_text`."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def csv_encoding(text: str) -> str:
    """Choose a CSV file's encoding. Excel garbles accents unless the file starts with a byte-order mark."""
    return "utf-8" if text.isascii() else "utf-8-sig"
