"""Results as CSV and JSON files."""

import csv
import io
import json
import math
import re
import unicodedata
from collections.abc import Sequence
from typing import Any

from hydrodash.analysis.result import Result
from hydrodash.records.spreadsheet import as_text
from hydrodash.reports.tables import Row, parameter_columns, series_frame, summary_row

# Without a byte-order mark, Excel misreads accents.
CSV_ENCODING = "utf-8-sig"


def file_name(*parts: str, synthetic: bool, extension: str) -> str:
    """Plain ASCII, safe in a header and on any file system."""
    text = unicodedata.normalize("NFKD", " ".join(parts).casefold())
    words = re.findall("[a-z0-9]+", "".join(letter for letter in text if not unicodedata.combining(letter)))
    stem = "-".join(words)[:80].rstrip("-") or "hydrodash"
    return f"{stem}{'-synthetic' if synthetic else ''}.{extension}"


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return as_text(value) if isinstance(value, str) else value


def table_csv(rows: Sequence[Row]) -> bytes:
    """Rows may differ in their columns; each column appears once, in order of first use."""
    columns = list(dict.fromkeys(column for row in rows for column in row))
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_cell, columns))
    writer.writerows([_cell(row.get(column)) for column in columns] for row in rows)
    return text.getvalue().encode(CSV_ENCODING)


def _json(content: dict[str, Any]) -> bytes:
    return (json.dumps(content, indent=2, ensure_ascii=False, allow_nan=False) + "\n").encode()


def series_csv(result: Result) -> bytes:
    """A row a step. Units and the synthetic mark are columns, so that they survive filtering and pasting."""
    frame = series_frame(result)
    frame["scored"] = frame["scored"].map(_cell)
    constants = {"unit": result.output_unit, "input_unit": result.input_unit, "synthetic": result.synthetic}
    return (
        frame.assign(**{name: _cell(value) for name, value in constants.items()})
        .to_csv()
        .encode(CSV_ENCODING)
    )


def run_json(result: Result) -> bytes:
    """What `hydrodash calibrate --json` prints."""
    return _json(result.to_dict())


def result_row(result: Result) -> Row:
    return summary_row(result) | parameter_columns(result)


def matrix_csv(results: Sequence[Result]) -> bytes:
    """A row a pair."""
    return table_csv([result_row(result) for result in results])


def matrix_json(results: Sequence[Result]) -> bytes:
    """What `hydrodash matrix --json` prints."""
    return _json({"pairs": [result.to_dict() for result in results]})
