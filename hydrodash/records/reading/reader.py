"""From a file's bytes to its series."""

from collections.abc import Collection

from hydrodash.core.progress import Progress, no_progress, part_of
from hydrodash.messages import InputError, Message, Notice
from hydrodash.records.reading.files.sources import open_sheets
from hydrodash.records.reading.formats.dispatch import read_sheet
from hydrodash.records.reading.found import Choices, FoundSeries, Option, Question, Reading
from hydrodash.records.reading.notes import Notes
from hydrodash.records.reading.series.assembly import assemble
from hydrodash.records.reading.series.segments import Segment

_NO_CHOICES = Choices()
_NAMES_SHOWN = 8


def read_file(
    name: str,
    content: bytes,
    choices: Choices = _NO_CHOICES,
    progress: Progress = no_progress,
    headings: Collection[str] = (),
) -> Reading:
    """Read every series in a file. The content decides its format; `name` may only hint at variable and year.

    `headings` are known to head series, such as the ids of a project's stations, whatever they look like.
    """
    notes = Notes(name, choices, frozenset(headings))
    sheets = open_sheets(content, choices.encoding)
    if choices.sheet and choices.sheet not in sheets:
        raise InputError(
            "The file has no sheet “{sheet}”. It has: {sheets}.", sheet=choices.sheet, sheets=list(sheets)
        )
    wanted = [choices.sheet] if choices.sheet else list(sheets)
    segments: list[Segment] = []
    failures: dict[str, InputError] = {}
    for index, sheet in enumerate(wanted):
        share = part_of(lambda fraction: progress(0.85 * fraction), index, len(wanted))
        try:
            segments += read_sheet(sheets[sheet], sheet, notes, share)
        except InputError as error:
            failures[sheet] = error
    series = assemble(segments, notes, lambda fraction: progress(0.85 + 0.15 * fraction))
    if not series:
        raise next(iter(failures.values()), None) or _no_values(notes)
    for sheet, failure in failures.items():
        notice = Notice("unread_sheet", "“{sheet}” was left out. {cause}", sheet=sheet, cause=failure.message)
        notes.warn(notice, subject=sheet)
    if len(sheets) > 1:
        options = (Option("", Message("All")), *(Option(s, Message("{sheet}", sheet=s)) for s in sheets))
        notes.questions["sheet"] = Question("sheet", Message("Which sheet?"), options, choices.sheet or "")
    _report_gaps_in_knowledge(series, notes)
    progress(1)
    return Reading(
        series=tuple(series),
        encoding=notes.encoding,
        layouts=tuple(notes.layouts),
        date_order=notes.date_order,
        sheets=tuple(filter(None, sheets)),
        notices=notes.notices,
        questions=tuple(notes.questions.values()),
        zone=notes.zone,
    )


def _no_values(notes: Notes) -> InputError:
    causes = [notice for notice in notes.notices if "place" in notice.values]
    if causes:
        return InputError("No values could be read. {cause}", cause=causes[0])
    return InputError("The file has no numbers beside its dates.")


def _report_gaps_in_knowledge(series: list[FoundSeries], notes: Notes) -> None:
    def some(names: list[str]) -> list[str]:
        return names[:_NAMES_SHOWN] + ["…"] * (len(names) > _NAMES_SHOWN)

    found = {one.variable for one in series}
    if empty := [label for label in dict.fromkeys(notes.empty) if label and label not in found]:
        notes.warn(Notice("empty_columns", "These columns have no values: {names}.", names=some(empty)))
    if notes.headings:
        return
    if unknown := [one.name for one in series if one.kind is None and not one.unrelated]:
        notes.warn(
            Notice("unknown_kind", "The file does not say what these measure: {names}.", names=some(unknown))
        )
    if unitless := [one.name for one in series if one.kind and one.unit is None]:
        notes.warn(
            Notice("unknown_unit", "The file does not give the unit of: {names}.", names=some(unitless))
        )
