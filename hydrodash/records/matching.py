"""Matching the columns of a file to stations, by code or name, whatever the accents and capitals."""

import itertools
import re
import unicodedata
from collections import defaultdict
from collections.abc import Container, Iterable

from hydrodash.records.project import Kind, Station

_SHORTEST_PART = 4  # letters of a code or name that is sought inside a longer heading
_LONGEST_NAME = 8  # words
# Words that names carry or drop at will.
_FILLERS = {
    "estacion",
    "estacao",
    "station",
    "hacienda",
    "hda",
    "finca",
    "el",
    "la",
    "los",
    "las",
    "the",
    "de",
}


def fold(text: str) -> str:
    """Reduce a name to lower-case words without accents or punctuation: "Cañas_Dulces" is "canas dulces"."""
    bare = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", bare.casefold()))


def _words(text: str) -> list[str]:
    words = fold(text).split()
    return [
        word.lstrip("0") or "0" if word.isdigit() else word for word in words if word not in _FILLERS
    ] or words


class StationIndex:
    """An index that finds the one station that a heading names. Where two fit equally, it finds none."""

    def __init__(self, stations: Iterable[Station]) -> None:
        self._by_id = {station.id: station for station in stations}
        # Whole codes and names come before names without their bracket, such as the river's.
        self._by_key: list[dict[str, dict[str, Station]]] = [defaultdict(dict), defaultdict(dict)]
        for station in self._by_id.values():
            for rank, text in ((0, station.id), (0, station.name), (1, station.name.partition("(")[0])):
                if key := "".join(_words(text)):
                    self._by_key[rank][key][station.id] = station

    def find(self, *headings: str, kind: Kind | None = None) -> Station | None:
        for heading in headings:
            if (station := self._by_id.get(heading)) and kind in (None, station.kind):
                return station
        lists = [_words(heading)[:40] for heading in headings]
        keys = [*("".join(words) for words in lists), *(part for words in lists for part in _parts(words))]
        for key, stations in itertools.product(keys, self._by_key):
            if fits := [s for s in stations.get(key, {}).values() if kind in (None, s.kind)]:
                return fits[0] if len(fits) == 1 else None
        return None


def _parts(words: list[str]) -> list[str]:
    """List runs of words, longest first. "Liberia 2" is not Liberia, so none ends before a small number."""
    parts = [
        "".join(words[start:end])
        for start in range(len(words))
        for end in range(start + 1, min(len(words), start + _LONGEST_NAME) + 1)
        if not (end < len(words) and re.fullmatch(r"\d{1,2}|i{1,3}", words[end]))
    ]
    return sorted((part for part in parts if len(part) >= _SHORTEST_PART), key=len, reverse=True)


def unused(name: str, taken: Container[str], gap: str = "_") -> str:
    """Return `name`, or the first of name_2, name_3... that is free."""
    candidate, number = name, 1
    while candidate in taken:
        number += 1
        candidate = f"{name}{gap}{number}"
    return candidate
