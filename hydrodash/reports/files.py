"""Results as CSV and JSON files."""

import csv
import io
import json
import math
from collections.abc import Sequence
from typing import Any

import pandas as pd

from hydrodash.records.spreadsheet import as_text
from hydrodash.reports.rivers import standings
from hydrodash.reports.study import Study
from hydrodash.reports.tables import Row, result_row, series_frame

# Without a byte-order mark, Excel misreads accents.
CSV_ENCODING = "utf-8-sig"


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return as_text(value) if isinstance(value, str) else value


def table_csv(rows: Sequence[Row]) -> bytes:
    """Write rows as CSV.

    They may differ in their columns; each column appears once, in order of first use.
    """
    columns = list(dict.fromkeys(column for row in rows for column in row))
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_cell, columns))
    writer.writerows([_cell(row.get(column)) for column in columns] for row in rows)
    return text.getvalue().encode(CSV_ENCODING)


def _json(content: dict[str, Any]) -> bytes:
    return (json.dumps(content, indent=2, ensure_ascii=False, allow_nan=False) + "\n").encode()


def series_csv(study: Study) -> bytes:
    """Return a pair's series. Units and the synthetic mark are columns, so that they survive filtering."""
    result = study.with_series(study.results[0])
    frame = series_frame(result)
    frame["scored"] = frame["scored"].map(_cell)
    return frame_csv(frame, unit=result.output_unit, input_unit=result.input_unit, synthetic=result.synthetic)


def frame_csv(frame: pd.DataFrame, **constants: str | bool) -> bytes:
    """Write a frame as CSV, with a column for each constant."""
    return (
        frame.assign(**{name: _cell(value) for name, value in constants.items()})
        .to_csv()
        .encode(CSV_ENCODING)
    )


def run_json(study: Study) -> bytes:
    """Return what `hydrodash calibrate --json` prints."""
    return _json(study.results[0].to_dict())


def matrix_csv(study: Study) -> bytes:
    """Write a row for each pair. One without a result has the reason under "error"."""
    failed = [
        {"input": request.input, "output": request.output, "synthetic": study.project.synthetic, "error": why}
        for request, why in study.failures
    ]
    standing = standings(study.rivers)
    rows = [
        result_row(result)
        | {"input": "+".join([result.input, *result.other_inputs]), "standing": standing.get(pair)}
        for pair, result in study.by_pair.items()
    ]
    return table_csv([*rows, *failed])


def matrix_content(study: Study) -> dict[str, Any]:
    """Return what `hydrodash matrix --json` prints."""
    failed = [
        {"input": request.input, "output": request.output, "message": why} for request, why in study.failures
    ]
    rivers = [
        {
            "output": river.best.output,
            "inputs": [river.best.input, *river.best.other_inputs],
            "tied": [result.input for result in river.tied],
            "adopted": river.adopted,
        }
        for river in study.rivers
    ]
    return {
        "pairs": [result.to_dict() for result in study.results if not result.other_inputs],
        "failed": failed,
        "weighted": [result.to_dict() for result in study.results if result.other_inputs],
        "rivers": rivers,
    }


def matrix_json(study: Study) -> bytes:
    return _json(matrix_content(study))
