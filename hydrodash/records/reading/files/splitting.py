"""Text to rows of cells, by a delimiter, by white space or by position."""

import csv
import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator

from hydrodash.core.progress import Progress, no_progress
from hydrodash.records.reading.cells.grid import WHITESPACE, Grid, Rows, build_grid
from hydrodash.records.reading.cells.shapes import Cell, cell_of
from hydrodash.records.reading.vocabulary.words import MONTHS

DELIMITERS = "\t;|,"
_BATCH_CHARACTERS = 2**20
_SAMPLE_LINES = 200
_JUDGED_CHARACTERS = 400
_LONGEST_QUOTE_LINES = 8
_TOKEN = re.compile(
    r'"[^"]*"|[(\[][^()\[\]\d][^()\[\]\t]{0,12}[)\]](?!\S)|\S+(?: [(\[][^()\[\]\d][^()\[\]]*[)\]])?'
)
_PHRASE = re.compile(r"\S+(?: \S+)*")
_MONTH = "|".join(MONTHS)
# Dates and times whose spaces do not part columns.
_SPACED_TIME = re.compile(
    rf"\b(?:[a-zé]+, )?(?:\d\d? de [a-zç]+ del? \d{{4}}|(?:{_MONTH})\.? \d\d?(?:st|nd|rd|th)?, \d{{4}})"
    r"|:\d\d (?:[ap]\.? ?m\b\.?|[-+]\d\d:\d\d)",
    re.IGNORECASE,
)
Span = tuple[int, int]


def text_grid(text: str, sheet: str = "", progress: Progress = no_progress) -> Grid:
    declared = re.match(r'"?sep=(.)"?.*', text, re.IGNORECASE)
    if declared:
        text = text[declared.end() :]
    sample = _sample(text)
    if (repaired := _repair(text, sample)) is not text:
        text, sample = repaired, _sample(repaired)
    delimiter = declared[1] if declared and declared[1] in DELIMITERS else _find_delimiter(sample)
    if delimiter == WHITESPACE:
        spaced = _SpacedTable(text[:_BATCH_CHARACTERS].split("\n"), sample)
        batches = (spaced.split(lines) for lines in _line_batches(text, progress))
        return build_grid(batches, sheet, "" if spaced.spans else WHITESPACE)
    return build_grid((_split(lines, delimiter) for lines in _line_batches(text, progress)), sheet, delimiter)


def _repair(text: str, sample: list[str]) -> str:
    """Undo three habits of writers that hide where cells begin."""

    def share(pattern: str) -> float:
        return sum(bool(re.match(pattern, line)) for line in sample) / max(1, len(sample))

    if share(r'"(?=.*[,;\t])(?:[^"]|"")*+"$') > 0.9:  # each line saved as one cell
        return re.sub(r'(?m)^"(.*)"$', lambda match: match[1].replace('""', '"'), text)
    if share(r"'[^']*'[,;\t]") > 0.9:
        return re.sub(r"(?m)(?:^|(?<=[,;\t]))'|'(?=[,;\t]|$)", '"', text)
    if (
        share(r"\d{4} \d \d ") and share(r"\d{4} \d\d\d ") and share(r"\d{4}[ \d]\d[ \d]\d ") > 0.9
    ):  # Fortran's I4, 2I2: "1948 1 1" and "19481231"
        return re.sub(r"(?m)^(\d{4})([ \d]\d)([ \d]\d)(?= )", lambda match: match[0].replace(" ", "0"), text)
    return text


def _line_batches(text: str, progress: Progress) -> Iterator[list[str]]:
    start = 0
    while start < len(text):
        progress(start / len(text))
        stop = text.find("\n", start + _BATCH_CHARACTERS)
        stop = len(text) if stop < 0 else stop
        yield text[start:stop].split("\n")
        start = stop + 1


def _sample(text: str) -> list[str]:
    """Pick lines spread through the first part of the file, and for preference ones with numbers."""
    lines = [line for line in text[:_BATCH_CHARACTERS].split("\n") if line.strip()]
    lines = [line for line in lines if not line.startswith("#")] or lines
    spread = lines[:: max(1, len(lines) // _SAMPLE_LINES)]
    return [line for line in spread if re.search(r"\d", line)] or spread


def _find_delimiter(sample: list[str]) -> str:
    """Return the one that leaves the fewest digits in cells that are neither numbers nor dates."""
    # In a short file, the numbers of a long title would outvote those of the table.
    rows_of_numbers = [line for line in sample if re.match(r'[\s"]*\d', line)]
    sample = rows_of_numbers if len(rows_of_numbers) >= max(3, 0.3 * len(sample)) else sample
    sample = [line[:_JUDGED_CHARACTERS] for line in sample]

    def readable_share(rows: Rows) -> float:
        cells = [(cell, len(row)) for row in rows for cell in row[:40] if cell.strip()]
        digits = [
            (sum(map(str.isdigit, cell)), width > 1 and cell_of(cell) != Cell.TEXT) for cell, width in cells
        ]
        return sum(count for count, read in digits if read) / max(1, sum(count for count, _ in digits))

    scores = {}
    for delimiter in DELIMITERS:
        rows = _split(list(sample), delimiter)
        parted = sum(len(row) > 1 for row in rows)
        if parted and parted >= 0.2 * len(rows):
            # Commas also mark decimals and spaces also part words, so both must do clearly better.
            scores[delimiter] = readable_share(rows) + (0.05 if delimiter == "," else 0.1)
    spaced = [_tokens(line) for line in _glue_times(sample)]
    if not scores or not any(
        re.search(r"[;|]|,\s*[^\d\s]|, .*, ", line) for line in sample[len(sample) // 2 :][:3]
    ):
        scores[WHITESPACE] = readable_share(spaced)
    if "\t" in scores and WHITESPACE in scores and _has_spaced_numbers(sample):
        return WHITESPACE
    best = max(scores, key=lambda delimiter: scores[delimiter])
    return best if scores[best] > 0.1 or len(scores) == 1 else next(iter(scores))


def _has_spaced_numbers(sample: list[str]) -> bool:
    """Tell whether spaces part numbers inside the cells that tabs give."""

    def is_spaced(cell: str) -> bool:
        numbers = sum(cell_of(token) == Cell.NUMBER for token in cell.split())
        return numbers > {Cell.TEXT: 1, Cell.DATE: 2 if cell[:4].isdigit() else 3}.get(cell_of(cell), 99)

    spaced = [any(map(is_spaced, line.split("\t")[:40])) for line in sample]
    return sum(spaced) > len(sample) / 2


def _split(lines: list[str], delimiter: str) -> Rows:
    if '"' not in "".join(lines):
        return [line.split(delimiter) for line in lines]
    _close_quotes(lines, delimiter)
    try:
        rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        rows = []
    return rows if len(rows) == len(lines) else [_split_line(line, delimiter) for line in lines]


def _split_line(line: str, delimiter: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return line.split(delimiter)


def _close_quotes(lines: list[str], delimiter: str) -> None:
    """Join a quoted cell that runs over a few lines, and drop a quote that is never closed."""
    opening = re.compile(rf'(?:^|{re.escape(delimiter)}) *"(?:[^"]|"")*+$')
    for at, line in enumerate(lines):
        if line.count('"') % 2 == 0 or not opening.search(line):
            continue
        following = lines[at + 1 : at + _LONGEST_QUOTE_LINES]
        count = next((n for n, other in enumerate(following, 1) if other.count('"') % 2), 0)
        if count and not any(
            cell_of(other.split(delimiter)[0].strip('"')) == Cell.DATE for other in following[:count]
        ):
            lines[at : at + count + 1] = [" ".join([line, *following[:count]])] + [""] * count
        else:
            lines[at] = "".join(line.rsplit('"', 1))


def _glue_times(lines: list[str]) -> list[str]:
    return _SPACED_TIME.sub(lambda match: match[0].replace(" ", "_"), "\n".join(lines)).split("\n")


def _tokens(line: str) -> list[str]:
    if '"' in line or "(" in line or "[" in line:
        return [token.strip('"') for token in _TOKEN.findall(line)]
    return line.split()


class _SpacedTable:
    """Columns parted by white space. Where they line up, position tells which cells are blank."""

    def __init__(self, head: list[str], sample: list[str]) -> None:
        self.glue = any(map(_SPACED_TIME.search, sample))
        data = [
            line.expandtabs() for line in (_glue_times(sample) if self.glue else sample) if _is_data(line)
        ]
        starts = Counter(line.lstrip()[0].isdigit() for line in data)
        data = [line for line in data if line.lstrip()[0].isdigit() == (starts[True] >= starts[False])]
        self.spans = _merge([match.span() for line in data for match in _TOKEN.finditer(line)])
        self.starts = [start for start, _ in self.spans]
        crowded = sum(len(set(map(self._column, spans))) < len(spans) for spans in map(_token_spans, data))
        if crowded or not any("  " in line for line in data):
            self.spans = []
            return
        first = next((at for at, line in enumerate(head) if line.expandtabs() == data[0]), 0)
        headings = [_token_spans(line.expandtabs()) for line in head[max(0, first - 3) : first]]
        for line, spans in zip(head[max(0, first - 3) : first], headings, strict=True):
            # A month with no value all year has a heading and nothing under it.
            if sum(cell_of(token) == Cell.MONTH for token in line.split()) >= 6:
                lone = [
                    s for s in spans if not any(s[0] < stop and start < s[1] for start, stop in self.spans)
                ]
                self.spans = sorted(self.spans + lone[: max(0, len(spans) - len(self.spans))])
        self.starts = [start for start, _ in self.spans]

    def split(self, lines: list[str]) -> Rows:
        lines = _glue_times(lines) if self.glue else lines
        rows = []
        for line in lines:
            tokens = _tokens(line)
            if tokens and not tokens[0][:1].isdigit() and not _is_data(line):
                tokens = self._words(line.expandtabs())
            elif tokens and self.spans and len(tokens) != len(self.spans):
                tokens = self._place(_TOKEN, line.expandtabs())
            rows.append(tokens)
        return rows

    def _words(self, line: str) -> list[str]:
        """Return a line of headings or of a title, in which one space may part the words of a single cell."""
        line = re.sub(r"^(\s*)#(?=\s)", r"\1 ", line)
        tokens, phrases = _tokens(line), _PHRASE.findall(line)
        if len(tokens) == len(self.spans) or sum(cell_of(token) == Cell.MONTH for token in tokens) >= 6:
            return self._place(_TOKEN, line) if self.spans and len(tokens) != len(self.spans) else tokens
        if not self.spans:
            return phrases if len(phrases) > 1 and len(phrases) >= len(tokens) / 2 else tokens
        if len(phrases) == len(self.spans):
            return phrases
        return self._place(_PHRASE, line) if len(phrases) > 1 else [line]

    def _place(self, pattern: re.Pattern[str], line: str) -> list[str]:
        cells = [""] * len(self.spans)
        for match in pattern.finditer(line):
            column = self._column(match.span())
            cells[column] += " " + match[0].strip('"')
        return cells

    def _column(self, span: Span) -> int:
        """Return the column that a token overlaps most, or else lies nearest to."""
        after = bisect_right(self.starts, span[1])
        near = range(max(0, after - 4), min(len(self.spans), after + 1))
        return max(near, key=lambda c: min(span[1], self.spans[c][1]) - max(span[0], self.spans[c][0]))


def _is_data(line: str) -> bool:
    cells = [cell_of(token) for token in line.split()[:40]]
    return len(cells) > 1 and (
        cells[0] == Cell.DATE or cells.count(Cell.NUMBER) >= max(2, 0.4 * len(cells) + 0.5)
    )


def _token_spans(line: str) -> list[Span]:
    return [match.span() for match in _TOKEN.finditer(line)]


def _merge(spans: list[Span]) -> list[Span]:
    merged: list[Span] = []
    for start, stop in sorted(set(spans)):
        if merged and start < merged[-1][1]:
            merged[-1] = (merged[-1][0], max(stop, merged[-1][1]))
        else:
            merged.append((start, stop))
    return merged
