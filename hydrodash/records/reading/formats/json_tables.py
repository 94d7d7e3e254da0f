"""Tables are found at any depth of a JSON document, each with the facts that stand around it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeGuard

from hydrodash.messages import InputError
from hydrodash.records.reading import limits
from hydrodash.records.reading.formats.typed_tables import holds_times, time_column
from hydrodash.records.reading.vocabulary.words import Role, role_of

Path = tuple[str, ...]
Facts = list[tuple[Path, Any]]
Columns = dict[Path, Sequence[Any]]
_MOST_FACTS = 300
_SAMPLE = 20


@dataclass(frozen=True)
class Table:
    path: Path  # the keys that lead to it
    columns: Columns  # of equal length, each by its keys within the table
    facts: Facts  # the single values of the objects that hold it, the nearest first


def find_tables(
    node: Any, path: Path = (), facts: Facts | None = None, times: Sequence[Any] = ()
) -> Iterator[Table]:
    """Find lists of records, lists of rows, parallel arrays and objects that are keyed by date.

    `times` is an array of dates further up, which arrays of the same length run along.
    """
    facts = facts or []
    if len(path) > limits.MAX_JSON_DEPTH:
        raise too_deep()
    if isinstance(node, list):
        if columns := _columns_of_list(node, facts):
            yield Table(path, columns, facts)
        else:
            for item in node:
                if isinstance(item, dict | list):
                    yield from find_tables(item, path, facts, times)
        return
    if not isinstance(node, dict):
        return
    if len(node) > 1 and holds_times("", list(node)):
        records = [item if isinstance(item, dict) else {"value": item} for item in node.values()]
        if not any(_holds_table(record) for record in records[:_SAMPLE]):
            yield Table(path, {("date",): list(node), **_columns_of_records(records)}, facts)
            return
    node = {key: _as_list(item) for key, item in node.items()}
    own = [(keys, value) for keys, value in _single_values(node) if not _is_other_branch(node, keys)]
    facts = own[:_MOST_FACTS] + facts
    arrays = {key: item for key, item in node.items() if _is_array(item)}
    if (
        key := time_column({key: item for key, item in arrays.items() if len(item) > 1 or len(arrays) > 1})
    ) is not None:
        times = arrays.pop(key)
    columns = {(key,): item for key, item in arrays.items() if len(item) == len(times) and key != "columns"}
    if times:
        for item in node.values():
            if isinstance(item, list) and len(item) == len(times) and all(map(_is_array, item)):
                columns |= _columns_of_rows(item, node.get("columns"))
        if columns:
            yield Table(path, {("date",): times, **columns}, facts)
    elif arrays and _is_dated(columns := _longest(arrays)):
        yield Table(path, columns, facts)
    for key, item in node.items():
        if isinstance(item, dict | list) and not _is_array(item):
            rows = (
                _columns_of_rows(item, node.get("columns") or node.get("fields")) if _are_rows(item) else {}
            )
            if rows and _is_dated(rows):
                yield Table((*path, key), rows, facts)
            else:
                yield from find_tables(item, (*path, key), facts, times)


def too_deep() -> InputError:
    return InputError(
        "The JSON is nested deeper than the limit of {limit} levels.", limit=limits.MAX_JSON_DEPTH
    )


def _as_list(item: Any) -> Any:
    """Return a column as a list. pandas writes one as an object whose keys number the rows."""
    numbered = isinstance(item, dict) and "0" in item and all(key.isdigit() for key in item)
    return list(item.values()) if numbered else item


def _is_array(item: Any) -> TypeGuard[list[Any]]:
    return (
        isinstance(item, list) and bool(item) and not any(isinstance(x, dict | list) for x in item[:_SAMPLE])
    )


def _are_rows(item: Any) -> TypeGuard[list[Any]]:
    return isinstance(item, list) and bool(item) and all(map(_is_array, item[:_SAMPLE]))


def _longest(arrays: dict[str, list[Any]]) -> Columns:
    length = max(map(len, arrays.values()))
    return {(key,): item for key, item in arrays.items() if len(item) == length}


def _is_dated(columns: Columns) -> bool:
    roles = {role_of(keys[-1]) for keys in columns}
    if Role.YEAR in roles and len(columns) > 1 and len(next(iter(columns.values()))) > 1:
        return True
    return len(columns) > 1 and any(holds_times(keys[-1], values) for keys, values in columns.items())


def _single_values(node: dict[str, Any], keys: Path = ()) -> Iterator[tuple[Path, Any]]:
    """Flatten an object to its numbers and texts. A list of one item stands for that item."""
    for key, item in node.items():
        if isinstance(item, list) and key == "coordinates" and 2 <= len(item) <= 3 and _is_array(item):
            yield from zip([("longitude",), ("latitude",)], item, strict=False)
            continue
        if isinstance(item, list) and len(item) == 1:
            item = item[0]
        if isinstance(item, dict):
            if (
                len(keys) < 4
                and len(item) <= _MOST_FACTS
                and not any(k[:4].isdigit() and len(k) > 5 for k in list(item)[:1])
            ):
                yield from _single_values(item, (*keys, key))
        elif not isinstance(item, list):
            yield (*keys, key), item


def _is_other_branch(node: dict[str, Any], keys: Path) -> bool:
    """An object that holds a table of its own describes that table, and not its neighbours."""
    return len(keys) > 1 and _holds_table(node.get(keys[0]))


def _holds_table(item: Any, depth: int = 0) -> bool:
    """Tell whether dates run in a list somewhere inside an item."""
    if depth > 6:
        return False
    if isinstance(item, dict):
        if len(item) > 2 and holds_times("", list(item)[:_SAMPLE]):
            return True
        return any(
            (len(child) > 2 and key != "coordinates" and _is_array(child) and not isinstance(child[0], str))
            or (len(child) > 2 and _is_array(child) and holds_times(key, child))
            or _holds_table(child, depth + 1)
            for key, child in list(item.items())[:_MOST_FACTS]
            if isinstance(child, dict | list)
        )
    if not isinstance(item, list) or not item:
        return False
    if isinstance(first := item[0], dict) and any(holds_times(key, [value]) for key, value in first.items()):
        return len(item) > 1
    if _is_array(first):
        return holds_times("", first[:1]) or (
            len(item) > 1 and _is_array(item[1]) and holds_times("", item[1][:1])
        )
    return _holds_table(first, depth + 1)


def _columns_of_list(items: list[Any], facts: Facts) -> Columns:
    sample = items[:_SAMPLE]
    if _are_rows(items):
        columns = _columns_of_rows(items, None)
    elif any(isinstance(item, dict) for item in sample) and not any(
        _holds_table(x) for x in sample if isinstance(x, dict)
    ):
        records = [item for item in items if isinstance(item, dict)]
        if not _is_dated(_columns_of_records(records[:: max(1, len(records) // 200)])):
            return {}
        return _columns_of_records(records)
    else:
        return {}
    return columns if _is_dated(columns) else {}


def _columns_of_rows(rows: list[Any], names: Any) -> Columns:
    """Turn rows into columns. Their names are given apart, or in the first row, or not at all."""
    rows = [row for row in rows if isinstance(row, list)]
    if isinstance(names, str):
        names = names.split(",")
    if (
        not isinstance(names, list)
        and all(isinstance(x, str) for x in rows[0])
        and not holds_times("", rows[0][:1])
    ):
        names, rows = rows[0], rows[1:]
    width = max(map(len, rows), default=0)
    limits.check_json_items(width * len(rows))
    names = (
        [name.get("name") or name.get("id") if isinstance(name, dict) else name for name in names]
        if isinstance(names, list)
        else []
    )
    if len(names) != width or len(set(map(str, names))) != width:
        names = ["time", "value"] if width == 2 else ["time", *(f"#{n}" for n in range(2, width + 1))][:width]
    return {
        (str(name),): [row[at] if at < len(row) else None for row in rows] for at, name in enumerate(names)
    }


def _columns_of_records(records: list[dict[str, Any]]) -> Columns:
    """Flatten the records. One that holds a list of readings gives a row for each."""
    columns: dict[Path, list[Any]] = {}
    count = 0
    for record in records:
        inner = next((key for key, item in record.items() if _are_readings(item)), None)
        rest = record if inner is None else {key: item for key, item in record.items() if key != inner}
        shared = list(_single_values(rest))
        for reading in [{}] if inner is None else record[inner]:
            for keys, value in [*shared, *_single_values(reading)] if isinstance(reading, dict) else ():
                column = columns.setdefault(keys, [])
                column[count:] = [None] * (count - len(column)) + [value]
            count += 1
            limits.check_json_items(count * len(columns) // 2)
    return {keys: column + [None] * (count - len(column)) for keys, column in columns.items()}


def _are_readings(item: Any) -> bool:
    return (
        isinstance(item, list)
        and bool(item)
        and isinstance(item[0], dict)
        and any(role_of(key) is Role.VALUE for key in item[0])
    )
