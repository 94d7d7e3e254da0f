"""One station is recognised under several spellings, and kept apart from its namesakes."""

import re
from collections import defaultdict
from difflib import SequenceMatcher
from itertools import combinations

import numpy as np

from hydrodash.messages import Notice
from hydrodash.records.matching import fold
from hydrodash.records.reading.found import FoundSeries
from hydrodash.records.reading.notes import Notes
from hydrodash.records.reading.series.segments import Segment

_MOST_COMPARED = 300  # names, since every pair of them is compared


def station_key(segment: Segment, exact: bool) -> tuple[str, str]:
    """Give the code, or else the name, without its case, accents, spaces, punctuation or leading zeros."""
    code, name = segment.metadata.code, segment.metadata.name
    if exact:
        return code, name
    if code := _bare(re.sub(r"^0+(?=\d)|(?<=\d)\.0$", "", code)):
        return code, ""
    return "", _bare(name)


def _bare(text: str) -> str:
    return re.sub(r"(?<!\d) | (?!\d)", "", fold(text)) or text


def records_of(group: list[Segment], notes: Notes) -> list[list[Segment]]:
    """Join the sheets and spellings of a group. Those that cover the same days are different records."""
    parts: dict[tuple[str, str, str], list[Segment]] = defaultdict(list)
    for segment in group:
        parts[segment.sheet, segment.metadata.code, segment.metadata.name].append(segment)
    if len(parts) == 1:
        return [group]
    if _overlap(list(parts.values())):
        spellings: dict[tuple[str, ...], list[list[Segment]]] = defaultdict(list)
        for key, part in parts.items():
            spellings[key[1:]].append(part)
        return [
            record
            for sheets in spellings.values()
            for record in (sheets if _overlap(sheets) else [[s for sheet in sheets for s in sheet]])
        ]
    names = list(dict.fromkeys(name for _, _, name in parts if name))
    if len(names) > 1:
        notice = Notice("station_spellings", "These were read as one station: {names}.", names=names[:5])
        if notes.count(notice.code) < 5:
            notes.warn(notice, subject=names[0])
    return [group]


def _overlap(parts: list[list[Segment]]) -> bool:
    """Tell whether the parts share more than a quarter of their times."""
    times = [
        np.unique(
            np.concatenate(
                [(s.days.astype("M8[s]") + np.maximum(s.seconds, 0))[~np.isnan(s.values)] for s in part]
            )
        )
        for part in parts
    ]
    if len({part[0].sheet for part in parts}) > 1:  # a sheet of hours does not continue one of days
        times = [np.unique(some.astype("M8[D]")) for some in times]
    total = sum(map(len, times))
    return total - len(np.unique(np.concatenate(times))) > 0.25 * total


def report_similar_names(found: list[FoundSeries], notes: Notes) -> None:
    """Point out names that nearly agree and never share a date. Only the user can tell if they are one."""
    uncoded = [series for series in found if series.station_name and not series.station_code]
    for one, other in combinations(uncoded if len(uncoded) <= _MOST_COMPARED else [], 2):
        if one.variable != other.variable or one.station_name == other.station_name:
            continue
        a, b = _bare(one.station_name), _bare(other.station_name)
        if (
            re.findall(r"\d+", a) == re.findall(r"\d+", b)
            and SequenceMatcher(None, a[:60], b[:60]).ratio() >= 0.8
            and not np.isin(one.values.index.values, other.values.index.values).any()
        ):
            notes.warn(
                Notice(
                    "similar_stations",
                    "“{one}” and “{other}” share no date, and may be one station spelt two ways. If so, give "
                    "both the same code.",
                    one=one.station_name,
                    other=other.station_name,
                )
            )
            return
