"""Each river's usual outlook, as Present and the briefing show it."""

from dataclasses import dataclass

from hydrodash.analysis.prediction.hindcast import track_record, track_record_words
from hydrodash.analysis.prediction.outlook import USUAL_DAYS, Forecaster, Outlook
from hydrodash.analysis.prediction.record import FittedModel
from hydrodash.analysis.prediction.thresholds import outlook_sentences
from hydrodash.analysis.results.result import Result
from hydrodash.messages import InputError
from hydrodash.records.project import Project


@dataclass(frozen=True)
class Prospect:
    outlook: Outlook | None  # None if the records allow none. The sentence then says why.
    sentences: list[str]  # The chance of crossing each threshold, then how far to trust that.


def wants_outlook(result: Result, project: Project) -> bool:
    """Only a gauge with a demand, an environmental flow or a warning has a question for an outlook."""
    station = project.stations.get(result.output)
    if station is None or result.input_kind != "rain":
        return False
    return bool(station.demand or station.environmental_flow or station.warning_flow is not None)


def prospect_of(result: Result, project: Project) -> Prospect:
    """Make the outlook from the end of the project's rain.

    A result that holds no records was fitted on the project's.
    """
    try:
        forecaster = Forecaster(
            FittedModel(result if result.records else result.with_records(project)), project
        )
        outlook = forecaster.outlook()
        record = track_record(forecaster, forecaster.last_start, USUAL_DAYS)
    except InputError as error:
        return Prospect(None, [str(error)])
    return Prospect(outlook, [*outlook_sentences(outlook), track_record_words(record)])
