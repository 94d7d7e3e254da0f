"""What a briefing or a workbook is about."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from hydrodash.analysis.request.matrix import WEIGHTED, Pair, pair_of_result
from hydrodash.analysis.request.settings import Request, Settings
from hydrodash.analysis.results.result import Result
from hydrodash.messages import InputError, _
from hydrodash.records.project import Project
from hydrodash.reports.rivers import River, input_name, output_name


@dataclass(frozen=True)
class Study:
    """One pair, or a project's matrix. Series are large, so they are fetched only for what is shown."""

    project: Project
    settings: Settings  # as asked for
    results: Sequence[Result]
    rivers: Sequence[River]
    with_series: Callable[[Result], Result] = lambda result: result
    is_matrix: bool = True
    links: bool = False
    failures: Sequence[tuple[Request, str]] = ()  # pairs without a result, and why
    outdated: str | None = None  # A sentence on the results that rest on older records or an older version.

    def __post_init__(self) -> None:
        if not self.results:
            raise InputError("There is no finished run to export yet.")

    @property
    def by_pair(self) -> dict[Pair, Result]:
        return {pair_of_result(result): result for result in self.results}

    @property
    def input_names(self) -> dict[str, str]:
        """The rows of the matrix, by id."""
        by_pair = self.by_pair.items()
        return {id: _("Weighted rain") if id == WEIGHTED else input_name(each) for (id, _to), each in by_pair}

    @property
    def output_names(self) -> dict[str, str]:
        return {result.output: output_name(result) for result in self.results}

    def file_name(self, extension: str) -> str:
        pair = () if self.is_matrix else (self.results[0].input, self.results[0].output)
        return file_name(self.project.name, *pair, synthetic=self.project.synthetic, extension=extension)


def file_name(*parts: str, synthetic: bool, extension: str) -> str:
    """Return a name in plain ASCII, safe in a header and on any file system."""
    text = unicodedata.normalize("NFKD", " ".join(parts).casefold())
    words = re.findall("[a-z0-9]+", "".join(letter for letter in text if not unicodedata.combining(letter)))
    stem = "-".join(words)[:80].rstrip("-") or "hydrodash"
    return f"{stem}{'-synthetic' if synthetic else ''}.{extension}"
