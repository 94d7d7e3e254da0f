"""Dates far from the rest of a record are typing errors, and are left out before they stretch it."""

import numpy as np

from hydrodash.messages import Notice
from hydrodash.records.reading.cells.grid import Array
from hydrodash.records.reading.notes import Notes
from hydrodash.records.steps import DAY_S
from hydrodash.records.timing.strays import stray_mask

_DECADE_S = 3600 * DAY_S
_FEWEST_VALUES = 10


def rows_in_order(stamps: Array, lines: Array, name: str, notes: Notes) -> Array:
    """List the rows in order of time, without those whose date is mistyped.

    A few values before or after a record may be real. They are left out only if their rows stand among the
    others, or if they are further away than a decade or than the record is long.
    """
    order = np.argsort(stamps, kind="stable")
    far = stray_mask(stamps[order]) & (len(stamps) >= _FEWEST_VALUES)
    if not far.any():
        return order
    rest, suspects = order[~far], order[far]
    first, last = stamps[rest[[0, -1]]]
    distance = np.maximum(first - stamps[suspects], stamps[suspects] - last)
    rows_run_in_order = abs(np.sign(np.diff(rest)).mean()) > 0.9
    misplaced = rows_run_in_order & (suspects > rest.min()) & (suspects < rest.max())
    mistyped = misplaced | (distance > min(last - first, _DECADE_S))
    row = suspects[mistyped.argmax()]
    date = np.datetime64(int(stamps[row]), "s").item().date()
    if mistyped.any():
        notice = Notice(
            "stray_date",
            "Values far in time from the rest, such as that of {date} in {name} (line {line}), were left "
            "out. Check the date for a typing error. Values: {count:,}.",
            name=name,
            date=date,
            line=int(lines[row]),
            count=int(mistyped.sum()),
        )
        notes.warn(notice, subject="left out")
    elif distance.max() > 366 * DAY_S:
        notes.warn(
            Notice(
                "stray_date",
                "{name} has a lone value on {date}, far from the others. Check that date for a typing error.",
                name=name,
                date=date,
            )
        )
    return np.delete(order, np.flatnonzero(far)[mistyped])
