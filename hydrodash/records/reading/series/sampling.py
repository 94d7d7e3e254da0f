"""A value of flow or level is either a reading at an instant or the mean of its step."""

import re

import numpy as np

from hydrodash.messages import N_, Message
from hydrodash.records.project import OUTPUT_KINDS, Sampling
from hydrodash.records.reading.cells.grid import Array
from hydrodash.records.reading.found import Option, Question
from hydrodash.records.reading.notes import Notes
from hydrodash.records.reading.series.segments import Segment
from hydrodash.records.reading.times.dates import DAY_SECONDS
from hydrodash.records.reading.vocabulary.variables import Variable
from hydrodash.records.reading.vocabulary.words import plain

_WORDS: dict[Sampling, re.Pattern[str]] = {
    "instant": re.compile(
        r"\b(instant\w*|inst|spot|gaugings?|(?<!estacion de )aforos?|aforado|puntual(es)?"
        r"|medicao de (descarga|vazao)|field measurements?|jaugeages?|momentan\w*|time point)\b"
    ),
    "mean": re.compile(
        r"\b(means?(?! sea)|averages?|avg|medi[oa]s?(?! del mar)|promedios?|moyen\w*|mittel\w*)\b"
    ),
}
_OPTIONS = {
    "auto": N_("Judge from the rain"),
    "instant": N_("A reading at that time"),
    "mean": N_("The mean of the step that starts then"),
    "mean_before": N_("The mean of the step that ends then"),
}


def sampling_of(segment: Segment, variable: Variable, stamps: Array, name: str, notes: Notes) -> Sampling:
    """Tell means from spot values by the file's words.

    Ask where they are silent and the values are days apart.
    """
    if variable.unrelated or variable.kind not in (*OUTPUT_KINDS, None):
        return ""
    texts = (plain(text) for text in (segment.description, *segment.context))
    matches = ([sampling for sampling, words in _WORDS.items() if words.search(text)] for text in texts)
    stated: Sampling = next((said[0] for said in matches if len(said) == 1), "")
    if len(stamps) < 3 or np.median(np.diff(stamps)) < 2 * DAY_SECONDS:
        return ""  # Within a step of a day or less, the two hardly differ.
    if segment.whole_months and stated != "instant":
        return "mean"
    chosen = notes.choices.sampling or stated or "auto"
    options = tuple(Option(value, Message(label)) for value, label in _OPTIONS.items())
    text = Message("What does each value of {name} stand for?", name=name)
    notes.questions.setdefault("sampling", Question("sampling", text, options, chosen))
    return "" if chosen == "auto" else chosen
