"""Optional corrections of a record: trace days, wetting loss, wind catch and a shift in time."""

from dataclasses import replace

import numpy as np

from hydrodash.core.arrays import Mask
from hydrodash.messages import Message, Notice
from hydrodash.records.grid import Track
from hydrodash.records.project import Corrections, Station
from hydrodash.records.steps import DAY_S, Seconds


def corrected(track: Track, station: Station) -> tuple[Track, list[Notice]]:
    """Apply the station's corrections. Rain is in mm: catch factor x (rain + wetting loss) + trace."""
    wanted = station.corrections
    if wanted == Corrections():
        return track, []
    applied = []
    if station.kind == "rain":
        rain = track.values.copy()
        if track.grid.step.days <= 1:  # a longer step does not say on how many days it rained
            days = track.grid.start(track.numbers) // DAY_S
            wet = _first_each_day(rain > 0, days)
            traces = _first_each_day((rain == 0) & np.signbit(rain) & ~np.isin(days, days[wet]), days)
            rain[wet] += wanted.wetting_loss_mm
            rain *= wanted.catch_factor
            rain[traces] = wanted.trace_mm
            if wanted.trace_mm:
                applied.append(
                    Message("{mm} mm on each trace day ({count:,})", mm=wanted.trace_mm, count=len(traces))
                )
            if wanted.wetting_loss_mm:
                applied.append(
                    Message(
                        "{mm} mm added to each rain day ({count:,})",
                        mm=wanted.wetting_loss_mm,
                        count=len(wet),
                    )
                )
        else:
            rain *= wanted.catch_factor
            if wanted.trace_mm or wanted.wetting_loss_mm:
                applied.append(Message("no trace or wetting correction, as these need daily values"))
        if wanted.catch_factor != 1:
            applied.append(Message("a catch factor of {factor}", factor=wanted.catch_factor))
        track = replace(track, values=rain)
    if wanted.shift_steps:
        track = replace(track, numbers=track.numbers + wanted.shift_steps)
        applied.append(
            Message("a shift of {count} × {step}", count=wanted.shift_steps, step=track.grid.step.label)
        )
    notice = Notice(
        "corrected", "{station} is corrected: {corrections}.", station=station.label, corrections=applied
    )
    return track, [notice] if applied else []


def _first_each_day(chosen: Mask, days: Seconds) -> Seconds:
    positions = np.flatnonzero(chosen)
    return positions[np.unique(days[positions], return_index=True)[1]]
