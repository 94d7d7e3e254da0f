"""How much one file may hold."""

from hydrodash.messages import InputError

MEGABYTE = 2**20
MAX_FILE_BYTES = 100 * MEGABYTE
MAX_UNPACKED_BYTES = 500 * MEGABYTE  # of a workbook, whose XML is several times the size of its text
MAX_CELLS = 60_000_000  # rows times columns of one table
MAX_COLUMNS = 100_000
MAX_BREAKS = 200_000  # places where titles, totals or unreadable rows interrupt a table
MAX_SERIES = 10_000  # 2,000 stations with five variables each
MAX_VALUES = 5_000_000  # of one series
MAX_ARRAY_VALUES = 20_000_000  # in all the variables of a NetCDF file, or all the columns of a Parquet file
MAX_JSON_ITEMS = 5_000_000  # numbers, texts, lists and objects
MAX_JSON_DEPTH = 50
NETCDF_SECONDS = 20  # to open a file, and one more for each megabyte


def check_file_size(size_bytes: int) -> None:
    if size_bytes > MAX_FILE_BYTES:
        raise InputError(
            "The file is larger than the limit of {limit} MB. Split it by station or by period.",
            limit=MAX_FILE_BYTES // MEGABYTE,
        )


def check_unpacked_size(size_bytes: int, limit_bytes: int) -> None:
    if size_bytes > limit_bytes:
        raise InputError(
            "The file unpacks to more than the limit of {limit} MB. Split it by station or by period.",
            limit=limit_bytes // MEGABYTE,
        )


def check_cells(rows: int, columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise InputError("The table has more than the limit of {limit:,} columns.", limit=MAX_COLUMNS)
    if rows * columns > MAX_CELLS:
        raise InputError(
            "The table spans {rows:,} rows and {columns:,} columns, more than the limit of {limit:,} cells. "
            "Delete stray cells far from the data, or split the table.",
            rows=rows,
            columns=columns,
            limit=MAX_CELLS,
        )


def check_breaks(count: int) -> None:
    if count > MAX_BREAKS:
        raise InputError(
            "Rows without a date interrupt the table in {count:,} places, more than the limit of {limit:,}.",
            count=count,
            limit=MAX_BREAKS,
        )


def check_series_count(count: int) -> None:
    if count > MAX_SERIES:
        raise InputError("The file holds more than the limit of {limit:,} series.", limit=MAX_SERIES)


def check_value_count(name: str, count: int) -> None:
    if count > MAX_VALUES:
        raise InputError(
            "{name} has {count:,} values, more than the limit of {limit:,} a series.",
            name=name,
            count=count,
            limit=MAX_VALUES,
        )


def check_array_values(count: int) -> None:
    if count > MAX_ARRAY_VALUES:
        raise InputError(
            "The file holds {count:,} values, more than the limit of {limit:,}. Export fewer places, "
            "variables or years.",
            count=count,
            limit=MAX_ARRAY_VALUES,
        )


def check_json_items(count: int) -> None:
    if count > MAX_JSON_ITEMS:
        raise InputError(
            "The JSON holds more than the limit of {limit:,} items. Split it, or export it as CSV.",
            limit=MAX_JSON_ITEMS,
        )
