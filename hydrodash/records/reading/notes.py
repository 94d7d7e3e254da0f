"""What one reading has to tell the user, gathered as it goes."""

from collections.abc import Callable
from dataclasses import dataclass, field

from hydrodash.messages import Message, Notice
from hydrodash.records.reading.cells.grid import Array, Grid
from hydrodash.records.reading.found import Choices, DateOrder, Question

_LONGEST_QUOTE = 40


@dataclass
class Notes:
    file_name: str
    choices: Choices
    headings: frozenset[str] = frozenset()  # known to head series
    layouts: list[Message] = field(default_factory=list)
    date_order: DateOrder | None = None
    encoding: str | None = None
    zone: str | None = None
    empty: list[str] = field(default_factory=list)  # headings of columns without a value
    questions: dict[str, Question] = field(default_factory=dict)
    _notices: dict[tuple[str, str], Notice] = field(default_factory=dict)

    @property
    def notices(self) -> tuple[Notice, ...]:
        return tuple(self._notices.values())

    def warn(self, notice: Notice, subject: str = "") -> None:
        """Keep the first notice of each code and subject, and add up the counts of later ones."""
        first = self._notices.setdefault((notice.code, subject), notice)
        if first is not notice and "count" in notice.values:
            first.values["count"] += notice.values["count"]

    def count(self, code: str) -> int:
        return sum(key[0] == code for key in self._notices)

    def warn_of_cells(
        self, notice: Callable[..., Notice], grid: Grid, rows: Array, columns: Array | int
    ) -> None:
        """Give `notice` the count of the cells, and the place and text of the first."""
        if len(rows):
            row, column = rows[0], columns if isinstance(columns, int) else columns[0]
            self.warn(
                notice(count=len(rows), place=grid.place(row, column), text=quote(grid.text(row, column)))
            )

    def warn_of_line(self, line: str, number: int) -> None:
        """Report a line of a fixed format that does not follow it."""
        self.warn(
            Notice(
                "unread_lines",
                "Lines that do not follow the format, such as “{text}” (line {line}), were left out. "
                "Lines: {count:,}.",
                text=quote(line),
                line=number,
                count=1,
            )
        )

    def ask(self, question: Question, notice: Notice) -> None:
        """Offer a choice. The notice stands until the user has made it."""
        self.questions.setdefault(question.key, question)
        if getattr(self.choices, question.key) is None:
            self.warn(notice)

    def describe(self, layout: Message) -> None:
        if layout not in self.layouts:
            self.layouts.append(layout)


def quote(text: str) -> str:
    text = "".join(character if character.isprintable() else " " for character in text[: _LONGEST_QUOTE + 1])
    return text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…"
