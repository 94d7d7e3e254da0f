"""ZRXP, the exchange format of KISTERS WISKI, has blocks of values under lines of `#KEYvalue|*|` fields."""

import re
from dataclasses import replace

from hydrodash.core.progress import Progress, part_of
from hydrodash.messages import Message
from hydrodash.records.reading.cells.grid import build_grid
from hydrodash.records.reading.limits import check_series_count
from hydrodash.records.reading.notes import Notes
from hydrodash.records.reading.series.segments import Segment
from hydrodash.records.reading.tables.table import read_table
from hydrodash.records.reading.vocabulary.legends import Codes
from hydrodash.records.reading.vocabulary.metadata import Metadata
from hydrodash.records.reading.vocabulary.words import plain
from hydrodash.records.reading.vocabulary.zones import zone_in

_FIELD = re.compile(r"(?:^#|[|;]\*[|;])\s*(SNAME|SANR|CNAME|CUNIT|RINVAL|TZ|LAYOUT|TSNAME)([^|;\n]*)", re.M)
_HEADER = re.compile(r"(?:^#.*\n\s*)+", re.M)
_CHANNELS = {
    "W": "water level",
    "H": "water level",
    "N": "rain",
    "LT": "air temperature",
    "WT": "water temperature",
}
_BATCH_LINES = 50_000


def is_zrxp(text: str) -> bool:
    return bool(re.match(r"\s*#", text[:100]) and re.search(r"(?m)^#[A-Z]{2}.*[|;]\*[|;]", text[:5000]))


def read_zrxp(text: str, sheet: str, notes: Notes, progress: Progress) -> list[Segment]:
    """Read each block's stamps and values. Its other columns are statuses and remarks."""
    notes.describe(Message("ZRXP"))
    headers = list(_HEADER.finditer(text))
    check_series_count(len(headers))
    segments: list[Segment] = []
    fields: dict[str, str] = {}
    line = 0
    for at, header in enumerate(headers):
        part_of(progress, at, len(headers))(0)
        fields = {key: value.strip() for key, value in _FIELD.findall(header[0])} or fields
        layout = re.findall(r"\w+", fields.get("LAYOUT", "").lower())
        stamp, value = (
            layout.index(name) if name in layout else n for n, name in enumerate(("timestamp", "value"))
        )
        body = text[header.end() : headers[at + 1].start() if at + 1 < len(headers) else None]
        line += text.count("\n", headers[at - 1].end() if at else 0, header.end())
        rows = [["date", "value"]]
        rows += [
            [*cells[stamp : stamp + 1], *cells[value : value + 1]]
            for cells in map(str.split, body.split("\n"))
        ]
        grid = build_grid(
            (rows[top : top + _BATCH_LINES] for top in range(0, len(rows), _BATCH_LINES)), sheet, ","
        )
        if len(grid) > 1:
            found = read_table(replace(grid, lines=grid.lines + line - 1), notes)
            segments += [replace(segment, label="", metadata=_metadata(fields)) for segment in found]
    return segments


def _metadata(fields: dict[str, str]) -> Metadata:
    channel, invalid = fields.get("CNAME", ""), fields.get("RINVAL", "")
    return Metadata(
        code=fields.get("SANR", ""),
        name=fields.get("SNAME", ""),
        variable=channel,
        unit=fields.get("CUNIT", ""),
        zone=zone_in(fields.get("TZ", "")),
        legend={plain(channel): _CHANNELS.get(channel, "")},
        codes=Codes((float(invalid),) if re.fullmatch(r"-?\d+(\.\d*)?", invalid) else ()),
    )
