"""Bringing the stamps of several records onto one clock."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from hydrodash.messages import Days, Notice
from hydrodash.records.project import Station
from hydrodash.records.steps import DAY_S, Seconds
from hydrodash.records.timing.clock_changes import HOUR_S, standard_time, summer_time_rule
from hydrodash.records.timing.readings import Readings


def without_summer_time(
    stations: Mapping[str, Station], records: Mapping[str, Readings], notices: list[Notice]
) -> dict[str, Readings]:
    """If an unzoned record repeats an autumn hour, move each record on that clock to standard time."""
    hourly = {
        id: readings
        for id, readings in records.items()
        if readings.utc_offset_s is None and readings.spacing_days * DAY_S <= HOUR_S
    }
    rule = next(filter(None, (summer_time_rule(readings.seconds) for readings in hourly.values())), None)
    moved = {}
    for id, readings in hourly.items():
        if rule and (seconds := standard_time(readings.seconds, rule)) is not None:
            order = np.argsort(seconds, kind="stable")
            moved[id] = Readings(seconds[order], readings.values[order], None)
    if moved:
        notices.append(
            Notice(
                "clock_change",
                "The stamps of {station} follow the clock changes of summer time. They are moved to "
                "standard time, and both passes of the repeated hour are kept.",
                station=[stations[id].label for id in moved],
            )
        )
    return {**records, **moved}


@dataclass(frozen=True)
class Clock:
    """The standard time of one zone, on which a pair's days start at `day_start_s`."""

    utc_offset_s: int | None
    day_start_s: int = 0

    @classmethod
    def of(cls, records: Sequence[Readings], daily: bool) -> "Clock":
        """Return the zone of the first record that has one.

        If `daily`, the days are those of the first record.
        """
        offsets = [readings.utc_offset_s for readings in records if readings.utc_offset_s is not None]
        first = records[0]
        return cls(
            offsets[0] if offsets else None, (first.day_start_s or 0) if daily and first.is_daily else 0
        )

    def instants(self, readings: Readings) -> Seconds:
        """Return the stamps on this clock, set back so that its days start at midnight."""
        return readings.seconds - self._lead_s(readings) - self.day_start_s

    def starts(self, readings: Readings) -> Seconds:
        """Return `instants`, with a daily value at the midnight of the day that it shares most with."""
        if not readings.is_daily:
            return self.instants(readings)
        return readings.starts + self._moved_days(readings) * DAY_S

    def day_offset_s(self, readings: Readings) -> int:
        """Tell how much later the days of a daily record start than the days that they are matched to."""
        return self._day_lag_s(readings) - self._moved_days(readings) * DAY_S

    def _lead_s(self, readings: Readings) -> int:
        return 0 if readings.utc_offset_s is None else readings.utc_offset_s - (self.utc_offset_s or 0)

    def _day_lag_s(self, readings: Readings) -> int:
        if readings.day_start_s is None:
            return 0
        return readings.day_start_s - self._lead_s(readings) - self.day_start_s

    def _moved_days(self, readings: Readings) -> int:
        """Count the days by which a daily record moves.

        Plain dates keep their day, and so does any stamp without a zone.
        """
        if readings.utc_offset_s is None or readings.day_start_s == self.day_start_s == 0:
            return 0
        return round(self._day_lag_s(readings) / DAY_S)


def zone_notices(
    stations: Mapping[str, Station], records: Mapping[str, Readings], clock: Clock
) -> list[Notice]:
    """Return the warning, if it is due, that only some records have a zone. Plain dates need none."""
    unzoned = [stations[id].label for id, readings in records.items() if readings.utc_offset_s is None]
    dated = all(readings.is_daily and readings.day_start_s == 0 for readings in records.values())
    if clock.utc_offset_s is None or not unzoned or dated:
        return []
    return [
        Notice(
            "mixed_zones",
            "{zoned} has a time zone and {unzoned} has none. All are read as {zone}; "
            "if that is wrong, so is the travel time.",
            zoned=next(
                stations[id].label for id in records if records[id].utc_offset_s == clock.utc_offset_s
            ),
            unzoned=unzoned,
            zone=str(dt.timezone(dt.timedelta(seconds=clock.utc_offset_s))),
        )
    ]


def day_notices(pacer: Station, station: Station, readings: Readings, clock: Clock) -> list[Notice]:
    """Return what is to be said of a record whose days are made to be those of the `pacer`."""
    names = {"pacer": pacer.label, "station": station.label}
    if not readings.is_daily and clock.day_start_s:
        minutes = clock.day_start_s % DAY_S // 60
        notice = Notice(
            "day_start",
            "The days of {pacer} are taken to start at their stamp, {hour}, so {station} is cut into days at "
            "that hour. If a stamp ends its day, shift {pacer} by -1 step.",
            hour=f"{minutes // 60:02d}:{minutes % 60:02d}",
            **names,
        )
        return [notice]
    if readings.is_daily and abs(offset_s := clock.day_offset_s(readings)) > HOUR_S:
        notice = Notice(
            "day_offset",
            "The days of {station} and {pacer} start {offset} apart, so the time may be off by that much.",
            offset=Days(abs(offset_s) / DAY_S),
            **names,
        )
        return [notice]
    return []
