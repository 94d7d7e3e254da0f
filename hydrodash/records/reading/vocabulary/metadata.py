"""What title lines, labelled rows and key columns say about a series."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from hydrodash.messages import InputError
from hydrodash.records.coordinates import Axis, parse_degrees
from hydrodash.records.reading.vocabulary.legends import Codes, declared_codes, legend_entries
from hydrodash.records.reading.vocabulary.variables import station_in
from hydrodash.records.reading.vocabulary.words import MISSING, Role, fold, month_of, plain, role_of
from hydrodash.records.reading.vocabulary.zones import offset_name, zone_in

STATION_ROLES = {Role.STATION, Role.CODE, Role.NAME}
PLACE_ROLES = {Role.LATITUDE, Role.LONGITUDE, Role.ELEVATION, Role.AREA}
METADATA_ROLES = STATION_ROLES | PLACE_ROLES | {Role.VARIABLE, Role.UNIT}

_LONGEST_LINE = 400
_YEAR = r"(1[789]\d\d|20\d\d|21\d\d)"
_CODE = re.compile(r"[A-Z]{0,4}[-_]?\d[\w.-]{2,}|[A-Z]+\d+")
_BARE_POSITION = re.compile(r"(?i)\b(lat(?:itude?)?|lon(?:g|gitude?)?)\.? +(?=[-+]?\d{1,3}[.,°]\d)")
_STATION_IN_TITLE = re.compile(
    r"(?i)\s(?:estaci[oó]n|esta[cç][aã]o|station|posto|pegel)\s+(\S+(?: \S+){0,4})$"
)
_SPEAKS_OF_ZONE = re.compile(
    r"\b(time ?zone|tz|zona horaria|huso|fuso|zeitzone|fuseau|time (standard|reference)|zeitbezug"
    r"|(times?|timestamps?|horas?|horarios?|heures?|zeiten) (are |is |son )?(given )?(in|en|em)? ?(utc|gmt"
    r"|tu))\b"
)
_WEATHER_MODELS = {"NASA/POWER": "NASA POWER", "utc_offset_seconds": "Open-Meteo"}  # by a word of their files


@dataclass(frozen=True)
class Metadata:
    code: str = ""
    name: str = ""
    variable: str = ""
    unit: str = ""
    latitude: float | None = None
    longitude: float | None = None
    elevation_m: float | None = None
    area_km2: float | None = None
    modelled_by: str = ""
    zone: str = ""  # of times that carry none, as `zone_named` takes it
    year: int | None = None
    month: int | None = None
    title: str = ""  # the lines that are not labelled
    legend: dict[str, str] = field(default_factory=dict)  # "RH = Daily precipitation", by folded key
    codes: Codes = field(default_factory=Codes)
    footer: str = ""  # the lines under the table

    def over(self, earlier: "Metadata") -> "Metadata":
        """Complete these facts from `earlier`, but never with another station's position."""
        if not self._may_be(earlier):
            earlier = replace(earlier, code="", name="", latitude=None, longitude=None)
            earlier = replace(earlier, elevation_m=None, area_km2=None)
        said = {key: value for key, value in vars(self).items() if value or value == 0}
        said |= {"legend": earlier.legend | self.legend, "codes": earlier.codes | self.codes}
        if self.title and earlier.title and self.title not in earlier.title:
            said["title"] = f"{self.title}\n{earlier.title}"[: 10 * _LONGEST_LINE]
        elif earlier.title:
            said["title"] = earlier.title
        return replace(earlier, **said)

    def _may_be(self, other: "Metadata") -> bool:
        if self.code and other.code:
            return self.code == other.code
        return not (self.name and other.name) or self.name == other.name


def metadata_of(facts: Iterable[tuple[Role, str, str]]) -> Metadata:
    """Build metadata from the role, label and text of each fact. The first fact of a role counts."""
    found: dict[str, object] = {}
    variables = []
    for role, label, text in facts:
        text = " ".join(text.split())
        if not text or (role not in STATION_ROLES | {Role.UNIT} and MISSING.fullmatch(fold(text))):
            continue
        if role is Role.VARIABLE:
            variables.append(text)
        for key, value in _fact(role, label, text).items():
            if value is not None:
                found.setdefault(key, value)
    return replace(Metadata(variable=" ".join(dict.fromkeys(variables))), **found)  # type: ignore[arg-type]


def _fact(role: Role, label: str, text: str) -> dict[str, object]:
    match role:
        case Role.STATION:
            first, _, rest = text.partition(" ")
            if not (text.isdigit() or _CODE.fullmatch(first.rstrip(",:"))):
                return {"name": text}
            return {"code": first.rstrip(",:"), "name": rest.strip(" -–") or None}
        case Role.CODE | Role.NAME | Role.UNIT:
            return {role.name.lower(): text}
        case Role.LATITUDE:
            return {"latitude": _degrees(text, label, "latitude", 90)}
        case Role.LONGITUDE:
            return {"longitude": _degrees(text, label, "longitude", 180)}
        case Role.ELEVATION | Role.AREA:
            foreign = re.search(r"\b(ft|feet|mi|mi2|miles|ha|m2)\b", fold(f"{label} {text}"))
            return {
                "elevation_m" if role is Role.ELEVATION else "area_km2": None
                if foreign
                else _amount(text, role)
            }
        case Role.YEAR | Role.MONTH:
            year, month = year_and_month(text)
            number = re.match(r"(0?[1-9]|1[0-2])\b", text) if role is Role.MONTH else None
            return {"year": year, "month": month or (int(number[0]) if number else None)}
    return {}


def _degrees(text: str, label: str, axis: Axis, limit: int) -> float | None:
    with suppress(InputError):
        degrees = parse_degrees(text.replace("_", " "), axis)
        south_or_west = re.search(r"\b(s|sur|w|o|oeste)\b", plain(label))
        return None if abs(degrees) > limit else -abs(degrees) if south_or_west else degrees
    return None


def _amount(text: str, role: Role) -> float | None:
    match = re.match(r"(-?\d{1,7})(?:([.,])(\d+))?(?![.,]?\d)", re.sub(r"(?<=\d) (?=\d{3}\b)", "", text))
    if not match or float(match[1]) <= -999:
        return None
    if len(match[3] or "") == 3 and len(match[1]) <= 3:  # 1,884 is a height, but might be a small area
        return float(match[1] + match[3]) if role is Role.ELEVATION and len(match[1]) == 1 else None
    return float(f"{match[1]}.{match[3] or 0}")


def year_and_month(text: str) -> tuple[int | None, int | None]:
    """Read the year and month of a title. In 1980-81 the year is 1980; a longer period has none."""
    text = re.sub(r"\d+[-/.]\d+[-/.]\d+|\d+ ?(m|msnm|m\.s\.n\.m|km2?)\b", " ", text)
    text = re.sub(r"(?i)\b(n[o°º]|c[oó]digo|code|estaci[oó]n|station)\W{1,3}\d+", " ", text)
    months = {
        month_of(word) for word in re.findall(r"[^\W\d_]+", text) if len(word) > 3 or len(text) < 12
    } - {0}
    years = sorted({int(year) for year in re.findall(rf"(?<![\d.,]){_YEAR}(?![.,]?\d)", text)})
    if numbered := re.fullmatch(rf"\s*(?:(0?[1-9]|1[0-2])[-/_]{_YEAR}|{_YEAR}[-/_](0[1-9]|1[0-2]))\s*", text):
        months = {int(numbered[1] or numbered[4])}
    year = years[0] if years and years[-1] - years[0] <= 1 else None
    return year, months.pop() if len(months) == 1 else None


def read_titles(lines: Sequence[str], headings: Collection[str] = ()) -> Metadata:
    """Read the lines around a table. Tabs part their cells, and `headings` are those of the table."""
    lines = [line[:_LONGEST_LINE].lstrip("#%*/!;\t ") for line in lines]
    entries, explaining = legend_entries(lines, [heading for heading in headings if not role_of(heading)])
    facts = [(role, label, text) for label, text in _tabled_cells(lines) if (role := role_of(label))]
    free, legend, codes = [], {}, Codes()
    for at, line in enumerate(lines):
        if at in explaining or (_is_label_row(line.split("\t")) and facts):
            continue
        codes |= declared_codes(line)
        line = _BARE_POSITION.sub(r"\1: ", line.rstrip("#%*/!;\t "))
        for label, text in _labelled(line):
            role = role_of(label)
            if role in METADATA_ROLES or role in (Role.YEAR, Role.MONTH):
                facts.append((role, label, text))
            elif label:
                legend[plain(label)] = legend[plain(label.split()[-1])] = text
            elif text:
                free.append(text)
        for meaning, key in re.findall(
            r"(?:^|,| and | y )([^,=]*?)\(\w+ ?= ?(\w+)\)", line
        ):  # "Flow (PARAM = 1)"
            legend[plain(key)] = meaning.strip()
    metadata = metadata_of(facts)
    if not (metadata.code or metadata.name):
        metadata = replace(metadata, name=next(filter(None, map(_station_in_title, free)), ""))
    periods = [year_and_month(text) for text in reversed(free)]
    return replace(
        metadata,
        year=metadata.year or next((year for year, _ in periods if year), None),
        month=metadata.month
        or next((month for year, month in periods if month and (year or len(free) < 3)), None),
        title=" ".join(free)[: 5 * _LONGEST_LINE],
        legend={key: text for key, text in (legend | entries).items() if key},
        modelled_by=legend.get("modelled by") or weather_model_in("".join(lines)),
        codes=codes,
        zone=stated_zone([*legend.items(), *_tabled_cells(lines), *((text, text) for text in free)]),
    )


def weather_model_in(text: str) -> str:
    """Name the weather service whose files hold such text. It is empty for any other."""
    return next((name for word, name in _WEATHER_MODELS.items() if word in text), "")


def stated_zone(entries: Sequence[tuple[str, str]]) -> str:
    """Find the zone of a table's times among labels and their texts. An offset in seconds is the surest."""
    labelled = [(plain(label), text) for label, text in entries]
    for label, text in labelled:
        if label == "utc offset seconds" and re.fullmatch(r"-?\d{1,5}", text):
            return offset_name(int(text))
    zones = (zone_in(text) for label, text in labelled if _SPEAKS_OF_ZONE.search(label))
    return next(filter(None, zones), "")


def _tabled_cells(lines: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Read a small table above the data: a line of labels, and one line of their values."""
    rows = [line.split("\t") for line in lines]
    for labels, texts, following in zip(rows, rows[1:], [*rows[2:], []], strict=False):
        last = len(following) != len(labels) or any(map(role_of, following))
        paired = 2 <= len(labels) == len(texts) and last and _is_label_row(labels)
        if paired and not any(role_of(text) in METADATA_ROLES for text in texts):
            yield from zip(labels, texts, strict=True)


def _is_label_row(cells: Sequence[str]) -> bool:
    """Tell whether the cells are all labels.

    In `Station, Liberia, Code, 74020` they alternate with values.
    """
    places = [at for at, cell in enumerate(cells) if role_of(cell) in METADATA_ROLES]
    if len(cells) == 3 and role_of(" ".join(cells[:2])) in METADATA_ROLES and 2 not in places:
        return False  # station, name, Thames
    worded = not any(":" in cell or re.fullmatch(r"[-+\d.,]+", cell) for cell in cells)
    return worded and len(places) > 1 and (any(at % 2 for at in places) or places[-1] == len(cells) - 1)


def _station_in_title(title: str) -> str:
    """Find the name that ends a title such as `Daily rain, station La Flor`."""
    match = _STATION_IN_TITLE.search(title)
    name = station_in(match[1]) if match and not re.search(_YEAR, match[1]) else ""
    return name if name[:1].isupper() or name[:1].isdigit() else ""


def _labelled(line: str) -> Iterator[tuple[str, str]]:
    """Return each label of a line with its text. Text that has no label comes with an empty one."""
    cells = re.split(r"\s*[\t;]\s*|\s{2,}(?![\s:=])", line)
    if len(cells) > 2 and role_of(" ".join(cells[:2])) in METADATA_ROLES:  # station,name,Thames
        cells[:2] = [" ".join(cells[:2])]
    label = ""
    for cell in cells:
        head, *parts = re.split(r"\s*(?:(?<!\d):(?!//)|=(?![^(]*\)))\s*", cell)
        if not parts and label:
            yield label, head
            label = ""
        elif not parts and role_of(head) and len(cells) > 1:
            label = head
        elif not parts:
            word, _, rest = head.partition(" ")  # Estación Liberia
            is_label = role_of(word) is Role.STATION and len(word) > 4 and 0 < len(rest.split()) <= 4
            yield (word, rest) if is_label and not re.search(_YEAR, rest) else ("", head)
        else:
            text, next_label = _split_label(head) if head else ("", label)
            if text:
                yield label, text
            label = next_label
            for part in parts[:-1]:
                text, next_label = _split_label(part)
                yield label, text
                label = next_label
            if parts[-1]:
                yield label, parts[-1]
                label = ""


def _split_label(text: str) -> tuple[str, str]:
    """Split a text such as `Liberia Latitud` into the end of one fact and the label of the next."""
    words = text.split()
    for count in range(min(6, len(words)), 0, -1):
        label = " ".join(words[-count:])
        if role_of(label) in METADATA_ROLES | {Role.YEAR, Role.MONTH}:
            return " ".join(words[:-count]), label
    return "", text
