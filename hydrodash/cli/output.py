"""What commands print: strict JSON for programs; tables and a progress bar for people."""

import json
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hydrodash.analysis.results.plain_text import list_text, table_text
from hydrodash.core.progress import Progress, no_progress
from hydrodash.messages import InputError

if TYPE_CHECKING:
    import pandas as pd

JsonFlag = Annotated[bool, typer.Option("--json", help="Print only JSON.")]
_TICKS = 200


def print_json(content: Any) -> None:
    print(json.dumps(content, indent=2, allow_nan=False))


def print_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    print(f"\n{table_text(header, rows)}")


def print_list(title: str, items: Sequence[object]) -> None:
    if items:
        print(f"\n{list_text(title, items)}")


def write_series(frame: "pd.DataFrame", path: Path, synthetic: bool) -> None:
    """Write a CSV file, in which synthetic data has a column that says so."""
    try:
        (frame.assign(synthetic="true") if synthetic else frame).to_csv(path)
    except OSError as error:
        raise InputError("Cannot write {path}: {reason}", path=path, reason=error.strerror or error) from None


@contextmanager
def progress_bar(label: str) -> Iterator[Progress]:
    """Draw progress on standard error, and only on a terminal."""
    if not sys.stderr.isatty():
        yield no_progress
        return
    with typer.progressbar(length=_TICKS, label=label, file=sys.stderr, show_eta=False) as bar:

        def report(fraction: float) -> None:
            if (ahead := int(fraction * _TICKS) - bar.pos) > 0:
                bar.update(ahead)

        yield report
        report(1.0)
