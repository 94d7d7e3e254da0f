"""Dates and clock times become stamps, with their zone and their clock changes."""

import datetime as dt
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hydrodash.messages import InputError, Message, Notice
from hydrodash.records.reading.cells.grid import Array
from hydrodash.records.reading.found import Option, Question
from hydrodash.records.reading.notes import Notes
from hydrodash.records.reading.times.dates import DAY_SECONDS, NO_ZONE
from hydrodash.records.reading.vocabulary.metadata import Metadata
from hydrodash.records.reading.vocabulary.zones import NO_ZONE_NAME, zone_named
from hydrodash.records.timing.clock_changes import mark_repeated_hour

_HOUR_S = 3600


@dataclass(frozen=True)
class Stamps:
    seconds: Array  # since 1970; in UTC if there is a zone
    zone: dt.tzinfo | None = None


def stamps_of(
    days: Array,
    seconds: Array,
    zones: Array,
    valid: Array,
    lines: Array,
    metadata: Metadata,
    name: str,
    notes: Notes,
) -> Stamps:
    """Give the stamps of the `valid` rows. Values of whole days carry no zone."""
    midnights, seconds = days.astype(np.int64) * DAY_SECONDS, np.maximum(seconds, 0)
    if _is_daily(midnights[valid], seconds[valid], zones[valid]):
        in_utc = (zones[valid] == 0).all() or ((zones == NO_ZONE).all() and metadata.zone == "UTC")
        dates = _dates(midnights[valid], seconds[valid], in_utc, metadata.longitude, name, notes)
        if dates is not None:
            return Stamps(dates)
    zones, lines = zones[valid], lines[valid]
    zoned = zones != NO_ZONE
    if not zoned.any():
        return _from_clock(midnights + seconds, valid, metadata.zone, name, notes)
    if not zoned.all():
        raise InputError(
            "{name} has times with a zone (line {zoned}) and without one (line {plain}). Give all of them a "
            "zone, or none.",
            name=name,
            zoned=int(lines[zoned.argmax()]),
            plain=int(lines[zoned.argmin()]),
        )
    fixed = (zones == zones[0]).all() and zones[0] != 0
    zone = dt.timezone(dt.timedelta(seconds=int(zones[0]))) if fixed else dt.UTC
    return Stamps((midnights + seconds)[valid] - zones, zone)


def _is_daily(midnights: Array, seconds: Array, zones: Array) -> bool:
    """Tell whether all rows carry one hour, or two that are one local hour in summer and in winter."""
    if (seconds == seconds[0]).all():
        return len(seconds) > 1 or not seconds[0]
    apart = (seconds - seconds[0]) % DAY_SECONDS
    if not (np.isin(apart, (0, _HOUR_S)).all() or np.isin(apart, (0, DAY_SECONDS - _HOUR_S)).all()):
        return False
    gaps = np.abs(np.diff(np.unique(midnights + seconds)))
    return bool(len(gaps) > 2 and gaps.min() >= 23 * _HOUR_S and (zones != NO_ZONE).all())


def _dates(
    midnights: Array, seconds: Array, in_utc: bool, longitude: float | None, name: str, notes: Notes
) -> Array | None:
    """Reduce daily stamps to their dates, or return None if their hour tells when the day starts.

    Noon and the last minutes of a day only label it. East of Greenwich, a local day starts on the evening
    before in UTC, and exports often write that.
    """
    if ((seconds == 0) | (seconds == 12 * _HOUR_S) | (seconds > DAY_SECONDS - 900)).all():
        return midnights
    late = (seconds >= 11 * _HOUR_S) & (seconds % 900 == 0)
    if not in_utc or not late.any() or (longitude is not None and longitude < -30):
        return None
    latest = seconds.max() / _HOUR_S
    likely = latest >= 21 or (longitude is not None and latest + longitude / 15 >= 22)
    chosen = notes.choices.utc_day or ("next" if likely else "written")
    options = (
        Option("next", Message("The next day, which starts then in local time")),
        Option("written", Message("The day that is written")),
    )
    at = late.argmax()
    clock = f"{seconds[at] // _HOUR_S:02d}:{seconds[at] // 60 % 60:02d}"
    notes.ask(
        Question(
            "utc_day", Message("Which day is a value at {clock} UTC for?", clock=clock), options, chosen
        ),
        Notice(
            "utc_day",
            "The daily values of {name} are stamped {clock} UTC, which is midnight further east. The one "
            "stamped on {written} was dated {date}; choose otherwise if that is wrong.",
            name=name,
            clock=clock,
            written=_date(midnights[at]),
            date=_date(midnights[at] + DAY_SECONDS * (chosen == "next")),
        ),
    )
    return midnights + DAY_SECONDS * late if chosen == "next" else None


def _date(seconds: int) -> dt.date:
    return dt.date(1970, 1, 1) + dt.timedelta(seconds=int(seconds))


def _from_clock(clock: Array, valid: Array, stated: str, name: str, notes: Notes) -> Stamps:
    """Place clock times in the zone that the user chose or the file states, and keep a repeated hour."""
    chosen = notes.choices.zone or stated or NO_ZONE_NAME
    if names := dict.fromkeys(zone for zone in (stated, chosen) if zone not in ("", NO_ZONE_NAME)):
        options = [Option(zone, Message("{zone}", zone=zone)) for zone in names]
        options.append(Option(NO_ZONE_NAME, Message("None: take the times as written")))
        question = Question("zone", Message("In which time zone are the times?"), tuple(options), chosen)
        notes.questions.setdefault("zone", question)
    zone = zone_named(chosen) if chosen != NO_ZONE_NAME else None
    if zone is None and chosen != NO_ZONE_NAME:
        raise InputError("“{zone}” is not a known time zone.", zone=chosen[:60])
    if zone is not None and zone.utcoffset(None) is None:
        notes.zone = chosen
        return _in_region(clock, valid, zone, name, notes)

    marked = clock if (np.diff(clock) > 0).all() else mark_repeated_hour(clock)
    if (second_pass := marked != clock).any() and (zone is None or not notes.choices.zone):
        notes.warn(
            Notice(
                "clock_change",
                "{name} repeats an hour on {date}, when the clocks went back. Both hours were kept.",
                name=name,
                date=_date(clock[second_pass.argmax()]),
            )
        )
        # Times that follow summer time are not at one offset, whatever the file states.
        return Stamps(marked[valid])
    offset = zone.utcoffset(None) if zone else None
    notes.zone = chosen if zone else notes.zone
    return Stamps(clock[valid] - int(offset.total_seconds() if offset else 0), zone)


def _in_region(clock: Array, valid: Array, zone: dt.tzinfo, name: str, notes: Notes) -> Stamps:
    """Apply a region's clock changes, unless the times run straight through them, as a logger's do."""
    index = pd.DatetimeIndex(clock.astype("M8[s]"))
    first_pass = ~index.duplicated("first" if clock[0] <= clock[-1] else "last")
    local = index.tz_localize(zone, ambiguous=first_pass, nonexistent="NaT")
    skipped = local.isna() & valid
    if not skipped.any():
        return Stamps(local.as_unit("s").asi8[valid], zone)
    before = (index[skipped.argmax()] - pd.Timedelta(days=1)).to_pydatetime()
    standard = zone.utcoffset(before) or dt.timedelta()
    notes.warn(
        Notice(
            "no_clock_change",
            "{name} has times that {zone} skips in spring, so all were read as {standard}.",
            name=name,
            zone=str(zone),
            standard=str(dt.timezone(standard)),
        )
    )
    return Stamps(clock[valid] - int(standard.total_seconds()), dt.timezone(standard))
