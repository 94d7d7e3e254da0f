"""A segment is a run of values as one block of one sheet gives it, before runs are joined into series."""

import re
from dataclasses import dataclass
from pathlib import PurePath

from hydrodash.records.reading.cells.grid import Array
from hydrodash.records.reading.vocabulary.metadata import Metadata
from hydrodash.records.reading.vocabulary.variables import Variable, variable_of
from hydrodash.records.reading.vocabulary.words import plain


@dataclass(frozen=True, eq=False)
class Segment:
    """The arrays run in the order of the file, with an entry for each cell."""

    label: str  # the column's heading; empty where the metadata names the variable
    metadata: Metadata
    days: Array  # datetime64[D]
    seconds: Array  # of the day; negative where there is no time
    zones: Array  # seconds east of UTC, or NO_ZONE
    values: Array
    blanks: Array  # which cells were empty, or a dash or dot
    lines: Array
    sheet: str = ""
    column: int = 0  # tells apart two columns with one heading
    counts_tips: bool = False
    whole_months: bool = False  # the file dates its values by month or year, with no day
    categorical: bool = False  # it looks like codes, so titles and file names do not describe it

    @property
    def heading(self) -> str:
        """What the file calls the values: the label, or else the variable of the rows."""
        variable = self.metadata.variable
        return self.label or (
            self.metadata.legend.get(variable, variable) if variable.isdigit() else variable
        )

    @property
    def legend_entry(self) -> str:
        return self.metadata.legend.get(plain(self.heading), "")

    @property
    def description(self) -> str:
        """The heading with its unit and with what a legend says of it."""
        unit = f" ({self.metadata.unit})" if self.metadata.unit else ""
        return f"{self.heading}{unit} {self.legend_entry}".strip()

    @property
    def context(self) -> list[str]:
        """The texts that speak of the whole table, the most telling first."""
        metadata = self.metadata
        stated = [
            text
            for key, text in metadata.legend.items()
            if re.search("dat|tipo|type|seri|param|descri|not[ae]|remark|observa|scal", key)
        ]
        return [
            metadata.variable,
            *metadata.title.split("\n"),
            " ".join(stated),
            *metadata.footer.split("\n"),
        ]

    def variable(self, file_name: str) -> Variable:
        """Work out the kind, unit and scale from the description, the context and the names."""
        if self.categorical:
            return variable_of(self.description)
        names = (PurePath(name).stem for name in (self.sheet, file_name))
        return variable_of(self.description, *self.context, *names)
