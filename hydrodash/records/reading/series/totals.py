"""Running totals of rain or evaporation are turned into the amount of each step."""

import re
from collections.abc import Iterator

import numpy as np

from hydrodash.messages import Message, Notice
from hydrodash.records.project import Kind
from hydrodash.records.reading.cells.grid import Array
from hydrodash.records.reading.found import Option, Question
from hydrodash.records.reading.notes import Notes
from hydrodash.records.reading.times.dates import DAY_SECONDS
from hydrodash.records.reading.vocabulary.words import plain

_ACCUMULATED = re.compile(
    r"\b(ac+um|[ck]umul|cum\b|running|since|desde|depuis|seit\b|to date|ytd|so far|today|counter|contador)"
)
_JITTER = 0.02  # the share of its reading by which a weighing gauge may dip


def amounts_per_step(
    stamps: Array, values: Array, kind: Kind | None, description: str, name: str, notes: Notes
) -> tuple[Array, Array]:
    """Return the stamps and values, differenced if they are a running total.

    Rain falls from one step to the next about as often as it rises. A total falls only when it is reset,
    and holds its value through dry steps. A total that never holds is differenced only if it is named so.
    """
    announced = bool(_ACCUMULATED.search(plain(description)))
    if len(values) < 3 or (values < 0).any() or not (kind or announced):
        return stamps, values
    change = np.diff(values)
    falls = change < -_JITTER * values[:-1]
    if falls.sum() > 0.6 * np.count_nonzero(values):
        return stamps, values
    periods = _reset_periods(stamps, values, falls)
    resets, starts_period = periods or (falls, False)
    within = np.where(resets, 0, change)
    rises, holds = (within > 0).sum(), ((change == 0) & (values[1:] > 0)).sum()
    if periods:
        climbs = rises >= (3 if announced else 6) + 10 * (falls & ~resets).sum()
    else:
        climbs = rises >= 3 + 2 * falls.sum() and rises + holds > (4 if announced else 10) * (1 + falls.sum())
    if not climbs or -within[within < 0].sum() > 0.3 * within[within > 0].sum():
        return stamps, values
    if _ask(announced or holds >= max(3, 0.1 * rises), name, notes) == "steps":
        return stamps, values
    amounts = _differences(stamps, values, resets | falls, starts_period)
    return stamps[~np.isnan(amounts)], amounts[~np.isnan(amounts)]


def _reset_periods(stamps: Array, values: Array, falls: Array) -> tuple[Array, bool] | None:
    """Find the hours, days, months or years at whose start the total is reset.

    The result marks each step into a new period, and tells whether the record starts with a period.
    """
    if not falls.any():
        return None
    step = int(np.median(np.diff(stamps)))
    for periods in _periods(np.r_[stamps[0] - step, stamps], stamps[1:][falls], step):
        crossings = np.diff(periods) != 0
        tested = crossings[1:] & (values[:-1] > 0)
        held = tested & (np.diff(values) == 0)
        explained = (falls & crossings[1:]).sum()
        if explained >= max(0.9 * falls.sum(), 0.3 * tested.sum()) and held.sum() <= 0.1 * tested.sum():
            return crossings[1:], bool(crossings[0])
    return None


def _periods(stamps: Array, resets: Array, step: int) -> Iterator[Array]:
    """Number the stamps by each period that is longer than the step, starting when most resets do."""
    if len(resets) < 2 and resets[0] % DAY_SECONDS > step:
        return
    for length in (3600, DAY_SECONDS):
        phase = _commonest(resets % length)
        if length >= 3 * step:
            yield (stamps - phase) // length
    months, at_resets = (
        (s - phase).astype("M8[s]").astype("M8[M]").astype(np.int64) for s in (stamps, resets)
    )
    if step <= 10 * DAY_SECONDS:
        yield months
    if step <= 31 * DAY_SECONDS:
        yield (months - _commonest(at_resets % 12)) // 12


def _commonest(numbers: Array) -> int:
    return int(np.bincount(numbers).argmax())


def _differences(stamps: Array, totals: Array, resets: Array, starts_period: bool) -> Array:
    """Difference the totals. An amount is missing where it may have fallen in a gap or before the record."""
    runs = np.r_[0, np.cumsum(resets)]
    lift = runs * (totals.max() + 1)
    highest = np.maximum.accumulate(totals + lift) - lift  # a dip is no rain, nor is the recovery from it
    amounts = np.round(np.where(np.r_[True, resets], totals, np.diff(highest, prepend=0)), 6) + 0.0
    gaps = np.diff(stamps)
    after_gap = gaps > 1.5 * np.median(gaps)
    unknown = np.r_[not starts_period, after_gap & (after_gap.mean() < 0.2)]
    amounts[unknown & (amounts > 0)] = np.nan
    return amounts


def _ask(evident: bool, name: str, notes: Notes) -> str:
    options = (
        Option("running", Message("A running total")),
        Option("steps", Message("The amount of each step")),
    )
    chosen = notes.choices.totals or ("running" if evident else "steps")
    question = Question("totals", Message("What are the values of {name}?", name=name), options, chosen)
    if evident:
        notice = Notice(
            "running_total",
            "{name} is a running total: it falls only when it is reset. It was turned into the amount of "
            "each step.",
            name=name,
        )
    else:
        notice = Notice(
            "running_total",
            "{name} hardly ever falls, as if it were a running total. Rain must be the amount of each step.",
            name=name,
        )
    notes.ask(question, notice)
    return chosen
