"""JSON and JSON Lines are read as the tables that they hold, whichever service wrote them."""

import datetime as dt
import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from hydrodash.core.progress import Progress
from hydrodash.messages import InputError, Message, Notice
from hydrodash.records.reading import limits
from hydrodash.records.reading.cells.grid import Rows
from hydrodash.records.reading.formats.json_tables import Facts, Path, Table, find_tables, too_deep
from hydrodash.records.reading.formats.typed_tables import holds_times, read_typed, text_of, time_column
from hydrodash.records.reading.notes import Notes, quote
from hydrodash.records.reading.series.segments import Segment
from hydrodash.records.reading.vocabulary.legends import Codes, declared_codes
from hydrodash.records.reading.vocabulary.metadata import (
    METADATA_ROLES,
    Metadata,
    metadata_of,
    stated_zone,
    weather_model_in,
)
from hydrodash.records.reading.vocabulary.variables import Variable, is_unit, variable_of
from hydrodash.records.reading.vocabulary.words import Role, plain, role_of

_BATCH_CELLS = 200_000
_OPENING = re.compile(r'\s*(?:\{\s*["}]|\[\s*(?:[{\[\]"]|-?[\d.]+\s*[,\]]))')
_SPACE = re.compile(r"\s*")
# Keys that only wrap, and keys that mean nothing without the one above them.
_WRAPPER = re.compile(
    r"data|dat[ao]s|dados|items?|values?|valores|results?|records?|rows?|features?|properties|attributes|series"
    r"|time ?series|observations?|readings?|measurements?|points?|parameters?|variables?|stations?|response"
    r"|\d{1,4}"
)
_STEP = re.compile(r"daily|hourly|monthly|days|hours|minutely.*")
_DEPENDENT = ("name", "id", "code", "value", "label", "key", "title")


def is_json(text: str) -> bool:
    return bool(_OPENING.match(text[:1000]))


def read_json(text: str, sheet: str, notes: Notes, progress: Progress) -> list[Segment]:
    """Read every table in the document. Facts beside a table give its station, variable and unit."""
    notes.describe(Message("JSON"))
    limits.check_json_items(text.count(",") + text.count("{") + text.count("["))
    try:
        document = _parse(text)
        tables = []
        for table in find_tables(document):
            tables.append(table)
            limits.check_series_count(len(tables))
    except RecursionError:
        raise too_deep() from None
    paths = {table.path for table in tables}
    everywhere = set.intersection(*map(set, paths)) if paths else set()
    segments: list[Segment] = []
    failure = None
    for at, table in enumerate(tables):
        progress(at / len(tables))
        try:
            segments += _segments(table, everywhere, sheet, notes, lambda: progress(at / len(tables)))  # noqa: B023
        except InputError as error:
            failure = failure or error
            notice = Notice(
                "unread_sheet",
                "“{sheet}” was left out. {cause}",
                sheet=quote(".".join(table.path)),
                cause=error.message,
            )
            notes.warn(notice)
    if not segments:
        raise failure or _no_series(document)
    return segments


def _parse(text: str) -> Any:
    """Parse one document, or several in a row as JSON Lines has them."""
    decoder, documents, at = json.JSONDecoder(strict=False), [], 0
    try:
        while (space := _SPACE.match(text, at)) and space.end() < len(text):
            document, at = decoder.raw_decode(text, space.end())
            documents.append(document)
    except ValueError as error:
        raise InputError(
            "The JSON is damaged or cut short at line {line}, column {column}.",
            line=getattr(error, "lineno", 1),
            column=getattr(error, "colno", 1),
        ) from None
    return documents[0] if len(documents) == 1 else documents


def _no_series(document: Any) -> InputError:
    if isinstance(document, dict):
        for key in ("reason", "message", "error", "detail"):
            if isinstance(said := document.get(key), str):
                return InputError("The JSON holds no series, but a message: “{text}”", text=text_of(said))
        if document.get("type") == "FeatureCollection":
            return InputError("This looks like a map layer. Add it under “Map layers”.")
    return InputError("The JSON holds no list of dated records, and no array of dates beside one of values.")


def _label(keys: Path) -> str:
    """Join the keys that say something: `rain.value` is `rain`, and `station.name` keeps both."""
    *parents, last = keys
    if last.lower() in _DEPENDENT and parents and not _is_wrapper(parents[-1], last):
        return _label(tuple(parents)) if last.lower() == "value" else f"{parents[-1]} {last}"
    if role_of(last) is None and variable_of(last) == Variable():
        return " ".join([*(key for key in parents if not _WRAPPER.fullmatch(plain(key))), last])
    return last


def _is_wrapper(key: str, child: str) -> bool:
    return bool(_WRAPPER.fullmatch(plain(key))) and role_of(f"{key} {child}") is None


def _segments(table: Table, everywhere: set[str], sheet: str, notes: Notes, tick: Any) -> Iterator[Segment]:
    labels = {keys: _label(keys) for keys in table.columns}
    counts = Counter(labels.values())
    columns = {
        label if counts[label] == 1 else " ".join(keys): table.columns[keys] for keys, label in labels.items()
    }
    # A unit that stands beside one of several values belongs to that value alone.
    own_units = {
        keys: values
        for keys, values in table.columns.items()
        if len(keys) > 1 and role_of(keys[-1]) is Role.UNIT
    }
    own_units = {
        keys: values for keys, values in own_units.items() if _label((*keys[:-1], "value")) != "value"
    }
    columns = {
        label: values for label, values in columns.items() if not any(values is v for v in own_units.values())
    }
    facts = [(keys, values[0]) for keys, values in own_units.items()] + table.facts
    if (time := time_column(columns)) is not None:
        others = {label: values for label, values in columns.items() if not holds_times(label, values)}
        columns = {"date": _dates(columns[time])} | {k: v for k, v in others.items() if k != "date"}
    if len(columns) == 2:  # The only value has a key that says nothing, such as v or y.
        columns = {
            "value" if _WRAPPER.fullmatch(plain(k)) or k in ("v", "y", "val") else k: v
            for k, v in columns.items()
        }

    telling = [key for key in table.path if not _WRAPPER.fullmatch(plain(key))]
    step = next((key for key in telling if _STEP.fullmatch(plain(key))), "")
    telling = [key for key in telling if key != step]
    variable = next(
        (key for key in reversed(telling) if variable_of(key) != Variable() or _entry(key, facts)), ""
    )
    station = next((key for key in reversed(telling) if key not in everywhere and key != variable), "")
    shared = _metadata(facts, {*columns, variable} - {"value", "date"})
    shared = replace(shared, name=shared.name or station, variable=variable or shared.variable)
    for segment in read_typed(list(columns), _batches(list(columns.values()), tick), sheet, notes):
        label = "" if role_of(segment.label) is Role.VALUE and shared.variable else segment.label
        heading = label or segment.metadata.variable or shared.variable
        entry = _entry(heading, sorted(facts, key=lambda fact: not fact[0][0].startswith(step)))
        metadata = segment.metadata.over(replace(shared, legend={plain(heading): entry} if entry else {}))
        yield replace(segment, label=label, metadata=metadata, sheet=" ".join(filter(None, [sheet, step])))


def _dates(values: Sequence[Any]) -> Sequence[Any]:
    """Spell out milliseconds since 1970, and drop the name of a zone that follows its offset."""
    texts = [text_of(value).partition("[")[0] for value in values]
    if not all(re.fullmatch(r"-?\d{1,11}000|0|", text) for text in texts) or max(map(len, texts)) < 11:
        return texts
    if all(re.fullmatch(r"(19|20)\d\d[01]\d[0-3]\d[0-2]\d00(00)?|", text) for text in texts):
        return texts
    epoch = dt.datetime(1970, 1, 1, tzinfo=dt.UTC)
    return [
        text and len(text) <= 13 and (epoch + dt.timedelta(milliseconds=int(text))).isoformat()
        for text in texts
    ]


def _batches(columns: list[Sequence[Any]], tick: Any) -> Iterator[Rows]:
    size = max(1, _BATCH_CELLS // len(columns))
    for top in range(0, len(columns[0]), size):
        tick()
        yield list(zip(*(map(text_of, column[top : top + size]) for column in columns), strict=True))


def _entry(label: str, facts: Facts) -> str:
    """Gather what the facts under a column's own key say of it, as `units.rain` does."""
    texts = [text_of(value) for keys, value in facts if label in keys and isinstance(value, str)]
    return " ".join(f"({text})" if is_unit(text) else text for text in texts[:4])


def _metadata(facts: Facts, columns: set[str]) -> Metadata:
    general = [(_label(keys), keys, text_of(value)) for keys, value in facts if columns.isdisjoint(keys)]
    known = []
    codes = Codes()
    for label, keys, text in general:
        codes |= declared_codes(f"{plain(keys[-1])}: {text}")
        bare = keys[-1].lower() in _DEPENDENT and label == keys[-1]
        role = role_of(label)
        if bare and role is Role.NAME and variable_of(text) != Variable():
            role = Role.VARIABLE
        # Deeper down, a unit or variable that its own object does not name is another column's.
        stray = role in (Role.UNIT, Role.VARIABLE) and any(
            variable_of(key) != Variable() for key in keys[:-1]
        )
        if role in METADATA_ROLES and not stray:
            known.append((bare, role, label, text))
    described = [
        text for _, keys, text in general if re.search("title|descri|summary|label", keys[-1].lower())
    ]
    return replace(
        metadata_of(fact[1:] for fact in sorted(known, key=lambda fact: fact[0])),
        title="\n".join(described[:5]),
        codes=codes,
        zone=stated_zone([(keys[-1], text) for _, keys, text in general]),
        modelled_by=weather_model_in(" ".join(f"{keys[-1]} {text}" for _, keys, text in general)),
    )
