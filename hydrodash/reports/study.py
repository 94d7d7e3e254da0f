"""What a briefing or a workbook is about."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from hydrodash.analysis.result import Result
from hydrodash.analysis.settings import Request, Settings
from hydrodash.core.arrays import Floats
from hydrodash.messages import InputError
from hydrodash.records.project import Project
from hydrodash.reports.rivers import River, rivers_of


@dataclass(frozen=True)
class Study:
    """One pair, or a project's matrix. Series are large, so they are fetched only for what is shown."""

    project: Project
    settings: Settings  # as asked for
    results: Sequence[Result]
    with_series: Callable[[Result], Result]
    bands: Callable[[Result], Mapping[str, Floats]]  # the arrays of its uncertainty; empty without one
    is_matrix: bool = True
    links: bool = False
    failures: Sequence[tuple[Request, str]] = ()  # pairs without a result, and why

    def __post_init__(self) -> None:
        if not self.results:
            raise InputError("There is no finished run to export yet.")

    @cached_property
    def rivers(self) -> list[River]:
        return rivers_of(self.results)

    def file_name(self, extension: str) -> str:
        pair = () if self.is_matrix else (self.results[0].input, self.results[0].output)
        return file_name(self.project.name, *pair, synthetic=self.project.synthetic, extension=extension)


def file_name(*parts: str, synthetic: bool, extension: str) -> str:
    """Plain ASCII, safe in a header and on any file system."""
    text = unicodedata.normalize("NFKD", " ".join(parts).casefold())
    words = re.findall("[a-z0-9]+", "".join(letter for letter in text if not unicodedata.combining(letter)))
    stem = "-".join(words)[:80].rstrip("-") or "hydrodash"
    return f"{stem}{'-synthetic' if synthetic else ''}.{extension}"


def missing_checks(results: Sequence[Result]) -> Iterator[tuple[Result, str]]:
    """The follow-up jobs that each river's best result lacks. Their outcome may make another the best."""
    for river in rivers_of(results):
        for kind in ("uncertainty", "connectivity"):
            if getattr(river.best, kind) is None:
                yield river.best, kind
