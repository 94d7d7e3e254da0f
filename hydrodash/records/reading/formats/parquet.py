"""Parquet tables are opened with Apache Arrow."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from hydrodash.core.progress import Progress
from hydrodash.messages import InputError, Message
from hydrodash.records.reading import limits
from hydrodash.records.reading.cells.grid import Rows
from hydrodash.records.reading.files.signatures import damaged, missing_library
from hydrodash.records.reading.formats.typed_tables import read_typed, text_of
from hydrodash.records.reading.notes import Notes
from hydrodash.records.reading.series.segments import Segment

_BATCH_CELLS = 200_000


def read_parquet(content: bytes, sheet: str, notes: Notes, progress: Progress) -> list[Segment]:
    """Read the flat columns as a table.

    The limits are checked on the footer, before any value is unpacked.
    """
    try:
        import pyarrow as pa
        import pyarrow.parquet as pq
    except ImportError:
        raise missing_library("Parquet") from None
    notes.describe(Message("Parquet"))
    try:
        file = pq.ParquetFile(pa.BufferReader(content))
        footer = file.metadata
        groups = [footer.row_group(at) for at in range(footer.num_row_groups)]
        count = max(footer.num_rows, sum(group.num_rows for group in groups))
        limits.check_array_values(count * footer.num_columns)
        limits.check_unpacked_size(sum(group.total_byte_size for group in groups), limits.MAX_UNPACKED_BYTES)
        fields = [field for field in file.schema_arrow if not pa.types.is_nested(field.type)]
        # pandas writes its index last, and without a name. Only one of dates is of use.
        labels = {
            field.name: "date" if field.name.startswith("__index_level_") else field.name
            for field in sorted(fields, key=lambda field: not pa.types.is_temporal(field.type))
            if not (field.name.startswith("__index_level_") and pa.types.is_integer(field.type))
        }
        units = {field.name: _unit(field.metadata or {}) for field in fields}
        # Repeated text stays packed, so that it cannot swell.
        file = pq.ParquetFile(pa.BufferReader(content), read_dictionary=list(labels))
        batches = _batches(file, list(labels), count, progress)
        segments = read_typed(list(labels.values()), batches, sheet, notes)
    except InputError:
        raise
    except (pa.ArrowException, OSError, UnicodeError, OverflowError, KeyError):
        raise damaged("Parquet") from None
    return [
        replace(
            segment,
            metadata=replace(segment.metadata, unit=units.get(segment.label) or segment.metadata.unit),
        )
        for segment in segments
    ]


def _unit(attributes: dict[bytes, bytes]) -> str:
    return text_of((attributes.get(b"units") or attributes.get(b"unit") or b"").decode(errors="replace"))


def _batches(file: Any, names: list[str], count: int, progress: Progress) -> Iterator[Rows]:
    done = 0
    size = max(1, _BATCH_CELLS // max(1, len(names)))
    for batch in file.iter_batches(size, columns=names, use_threads=False) if names else ():
        progress(min(1, done / max(1, count)))
        done += batch.num_rows
        limits.check_array_values(done * len(names))
        batch.validate(full=True)
        yield list(zip(*map(_cells, batch.columns), strict=True))


def _cells(column: Any) -> list[str]:
    """Write each distinct value once."""
    import pyarrow as pa

    if pa.types.is_null(column.type):
        return [""] * len(column)
    if pa.types.is_float16(column.type) or pa.types.is_decimal(column.type):
        column = column.cast(pa.float64())
    encoded = column.dictionary_encode()
    distinct = encoded.dictionary
    if pa.types.is_float32(distinct.type):
        distinct = distinct.cast(pa.string()).cast(pa.float64())  # 0.1 stays 0.1
    elif pa.types.is_timestamp(distinct.type):
        distinct = distinct.cast(pa.timestamp("s", distinct.type.tz), safe=False).cast(pa.string())
    elif pa.types.is_temporal(distinct.type):
        distinct = distinct.cast(pa.string())
    texts = [*map(text_of, distinct.to_pylist()), ""]
    return [texts[at] for at in encoded.indices.cast(pa.int64()).fill_null(-1).to_pylist()]
