"""The gauges of each river system in order, with their times, and the times that do not grow downstream."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from hydrodash.analysis.results.answer import Answer, answer_of
from hydrodash.analysis.results.result import Result
from hydrodash.messages import _, fill
from hydrodash.records.network import Network, same_catchment
from hydrodash.records.project import Project, Station
from hydrodash.reports.rivers import River, input_name, is_trusted

MOST_ONWARD = 3  # times from one gauge to those below it


@dataclass(frozen=True)
class Stop:
    """A river gauge on the way down. The words are in the reader's language."""

    gauge: Station
    lane: int  # 0 on the main stem, and higher on tributaries
    rain_time: str | None
    rain_words: str
    reach_time: str | None  # to the next gauge
    reach_words: list[str]  # a line for each gauge below
    flags: list[str]


@dataclass(frozen=True)
class System:
    stops: list[Stop]  # from upstream to the outlet
    is_known: bool  # False for the gauges of which it is not known how they join

    @property
    def title(self) -> str:
        if self.is_known:
            return fill(_("Down to {gauge}"), gauge=self.stops[-1].gauge.label)
        return _("It is not known which of these gauges flows to which")

    @property
    def note(self) -> str:
        if not self.is_known:
            return _("Say where each gauge flows to under Data > Stations, or in the column flows_to.")
        if any(stop.lane for stop in self.stops):
            return _(
                "A small tributary can lead the main river merely by responding sooner to the same rain."
            )
        return ""

    @property
    def description(self) -> str:
        """What its picture says, for a reader who cannot see it."""
        parts = [
            (
                stop.gauge.label,
                " ".join(filter(None, (stop.rain_time, stop.rain_words))),
                *stop.reach_words,
                *stop.flags,
            )
            for stop in self.stops
        ]
        return ". ".join(part.rstrip(".") for stop in parts for part in stop if part)


def reach_times(rivers: Sequence[River]) -> dict[tuple[str, str], Answer]:
    """Return the trusted times from one river gauge to another, by their ids."""
    links = (result for river in rivers for result in river.results if result.input_kind != "rain")
    return {(result.input, result.output): answer_of(result) for result in links if is_trusted(result)}


def river_systems(project: Project, rivers: Sequence[River]) -> list[System]:
    """Return each system of two or more gauges, and then the lone gauges that may belong to one."""
    reading = _Reading(project, rivers)
    systems = reading.network.systems()
    found = [System(reading.stops(ids), is_known=True) for ids in systems if len(ids) > 1]
    loose = [ids[0] for ids in systems if len(ids) == 1 and not project.stations[ids[0]].flows_to]
    if loose and len(systems) > 1:
        found.append(System(reading.stops(loose), is_known=False))
    return found


class _Reading:
    def __init__(self, project: Project, rivers: Sequence[River]) -> None:
        self.stations = project.stations
        self.network = Network(project.stations)
        self.best = {river.best.output: river.best for river in rivers if river.best.input_kind == "rain"}
        self.rain = {id: answer_of(result) for id, result in self.best.items() if is_trusted(result)}
        self.links = reach_times(rivers)
        self.tried = {(result.input, result.output) for river in rivers for result in river.results}

    def stops(self, ids: Sequence[str]) -> list[Stop]:
        lanes: dict[str, int] = {}
        for id in reversed(ids):
            lane = lanes.setdefault(id, 0)
            lanes |= {above: lane + n for n, above in enumerate(self.network.tributaries(id))}
        return [
            Stop(
                gauge=self.stations[id],
                lane=lanes[id],
                rain_time=self.rain[id].short if id in self.rain else None,
                rain_words=self._rain_words(self.best.get(id)),
                reach_time=reach.short
                if (reach := self.links.get((id, self.stations[id].flows_to)))
                else None,
                reach_words=self._reach_words(id),
                flags=list(self._flags(id)),
            )
            for id in ids
        ]

    def _rain_words(self, result: Result | None) -> str:
        if result is None or result.output not in self.rain:
            return _("No reliable time after rain") if result else ""
        answer, words = self.rain[result.output], _("after rain at {input}")
        if self.network.relation(result.input, result.output) == "outside":
            words = _("after rain at {input}, a stand-in")
        elif (source := self.stations.get(result.input)) and same_catchment(
            source, self.stations[result.output]
        ):
            words = words if result.other_inputs else _("after rain on its catchment")
        return (f"({answer.range}) " if answer.range else "") + fill(words, input=input_name(result))

    def _reach_words(self, id: str) -> list[str]:
        below = self.network.downstream(id)
        if not below:
            maybe = [to for to in self.stations if (id, to) in self.links]
            maybe = [to for to in maybe if self.network.relation(id, to) == "unknown"]
            return self._onward(id, maybe, _("{time} to {gauge}, if it flows there"))
        lines = self._onward(id, below, _("{time} of warning for {gauge}"))
        if (id, below[0]) not in self.links:
            words = (
                _("No reliable time to {gauge}") if (id, below[0]) in self.tried else _("Flows to {gauge}")
            )
            lines.insert(0, fill(words, gauge=self.stations[below[0]].label))
        return lines

    def _onward(self, id: str, gauges: Sequence[str], words: str) -> list[str]:
        timed = [to for to in gauges if (id, to) in self.links][:MOST_ONWARD]
        return [
            fill(words, time=self.links[id, to].time_and_range, gauge=self.stations[to].label) for to in timed
        ]

    def _flags(self, id: str) -> Iterator[str]:
        above = [each for each in self.stations if id in self.network.downstream(each)]
        if slower := _slowest_not_before(self.rain.get(id), {each: self.rain.get(each) for each in above}):
            mine, theirs = self.rain[id], self.rain[slower]
            words = _("It crests no later after rain than {gauge}, which lies upstream.")
            if (mine.high_days or 0) >= (theirs.low_days or float("inf")):
                words = _("It crests no later after rain than {gauge} upstream, though their ranges overlap.")
            yield fill(words, gauge=self.stations[slower].label)
        for start in above:
            course = self.network.downstream(start)
            between = {each: self.links.get((start, each)) for each in course[: course.index(id)]}
            if slower := _slowest_not_before(self.links.get((start, id)), between):
                words = _("A rise at {start} shows here no later than at {gauge}, which it passes first.")
                yield fill(words, start=self.stations[start].label, gauge=self.stations[slower].label)


def _slowest_not_before(answer: Answer | None, upstream: Mapping[str, Answer | None]) -> str | None:
    """Return the gauge upstream with the longest time, if that time is not shorter than `answer`."""
    days = {id: each.days for id, each in upstream.items() if each and each.days is not None}
    slowest = max(days, key=days.__getitem__, default=None)
    return (
        slowest if slowest and answer and answer.days is not None and days[slowest] >= answer.days else None
    )
