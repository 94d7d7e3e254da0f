"""What commands print: strict JSON for programs; tables and a progress bar for people."""

import json
import sys
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Annotated, Any

import typer

from hydrodash.core.progress import Progress, no_progress

JsonFlag = Annotated[bool, typer.Option("--json", help="Print only JSON.")]
_TICKS = 200


def print_json(content: Any) -> None:
    print(json.dumps(content, indent=2, allow_nan=False))


def print_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """After a blank line; the first column is set left and the others right."""
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    print()
    for first, *others in (header, ["-" * width for width in widths], *rows):
        cells = [first.ljust(widths[0]), *(c.rjust(w) for c, w in zip(others, widths[1:], strict=True))]
        print("  ".join(cells).rstrip())


def print_list(title: str, items: Sequence[object]) -> None:
    if items:
        print(f"\n{title}")
    for item in items:
        print(textwrap.fill(str(item), 100, initial_indent="  - ", subsequent_indent="    "))


@contextmanager
def progress_bar(label: str) -> Iterator[Progress]:
    """On standard error, and only on a terminal."""
    if not sys.stderr.isatty():
        yield no_progress
        return
    with typer.progressbar(length=_TICKS, label=label, file=sys.stderr, show_eta=False) as bar:

        def report(fraction: float) -> None:
            if (ahead := int(fraction * _TICKS) - bar.pos) > 0:
                bar.update(ahead)

        yield report
        report(1.0)
