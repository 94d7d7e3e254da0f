"""A project's pairs, each with its current run. The matrix, Present and their downloads all read this."""

from dataclasses import dataclass
from functools import cached_property

from hydrodash.analysis.gauges import gauges_to_weigh
from hydrodash.analysis.matrix import matrix_requests
from hydrodash.analysis.result import Result
from hydrodash.analysis.settings import Request, Settings
from hydrodash.messages import _
from hydrodash.reports.rivers import River, rivers_of
from hydrodash.store import WEIGHTED, Current, Run
from hydrodash.store.run import Pair, pair_of
from hydrodash.web import services
from hydrodash.web.components import station_options
from hydrodash.web.view import View


@dataclass(frozen=True)
class Sheet:
    view: View
    settings: Settings  # for the pairs without an adopted run
    links: bool  # whether there are river-to-river rows

    @classmethod
    def of(cls, view: View, settings: Settings | None = None) -> "Sheet":
        links = bool(view.query.get("links")) or not view.project.recorded("rain")
        return cls(view, settings or view.info.settings, links)

    @cached_property
    def requests(self) -> dict[Pair, Request]:
        """What the settings ask of each pair of two stations, in the order of the river network."""
        return {pair_of(each): each for each in matrix_requests(self.view.project, self.settings, self.links)}

    @cached_property
    def pairs(self) -> list[Pair]:
        """Those of `requests`, with each river's weighted rain between the rain gauges and the links."""
        rain = {station.id for station in self.view.project.recorded("rain")}
        weighted = [(WEIGHTED, output) for output in self.columns if len(rain) > 1]
        singles = [pair for pair in self.requests if pair[0] in rain]
        return [*singles, *weighted, *(pair for pair in self.requests if pair[0] not in rain)]

    @cached_property
    def current(self) -> dict[Pair, Current]:
        found = services.runs().current(self.view.project_id, settings=self.settings)
        return {pair: found[pair] for pair in self.pairs if pair in found}

    @cached_property
    def runs(self) -> dict[Pair, Run]:
        """The done runs, outdated or not."""
        return {pair: each.run for pair, each in self.current.items() if each.run}

    @cached_property
    def jobs(self) -> dict[Pair, Run]:
        """The calibrations that are under way or have failed."""
        return {pair: each.job for pair, each in self.current.items() if each.job}

    @cached_property
    def results(self) -> dict[Pair, Result]:
        by_id = services.runs().results(self.runs.values())
        return {pair: by_id[run.id] for pair, run in self.runs.items()}

    @cached_property
    def rivers(self) -> list[River]:
        return rivers_of([result for pair, result in self.results.items() if pair in self.requests])

    @property
    def missing(self) -> list[Pair]:
        """The pairs of two stations that have neither a result nor a job."""
        return [pair for pair in self.requests if pair not in self.current]

    @cached_property
    def rows(self) -> dict[str, str]:
        """Names by id."""
        ids = dict.fromkeys(input for input, _output in self.pairs)
        names = self._names([id for id in ids if id != WEIGHTED]) | {WEIGHTED: _("Weighted rain")}
        return {id: names[id] for id in ids}

    @cached_property
    def columns(self) -> dict[str, str]:
        return self._names([*dict.fromkeys(output for _input, output in self.requests)])

    def href(self, pair: Pair) -> str:
        """Where a pair's run is shown, or can be started."""
        run = self.runs.get(pair) or self.jobs.get(pair)
        if run is None and pair[0] == WEIGHTED:
            return self.view.url("compare", tab="gauges", input=None, output=pair[1], run=None)
        return self.view.url(
            "explore", input=run.input if run else pair[0], output=pair[1], run=run and run.id
        )

    def title(self, pair: Pair) -> str:
        return f"{self.rows[pair[0]]} → {self.columns[pair[1]]}"

    def fill(self, follow_ups: tuple[str, ...] = (), *, weighted: bool = True) -> None:
        """Calibrate the pairs that lack a result, and bring the outdated ones up to date."""
        editor, project_id = services.editor(), self.view.project_id
        editor.update_runs(project_id, [run.id for run in self.runs.values()])
        pairs = sorted(self.pairs, key=lambda pair: pair[0] == WEIGHTED) if weighted else self.requests
        editor.submit_many(project_id, filter(None, map(self._request, pairs)), follow_ups)

    def _request(self, pair: Pair) -> Request | None:
        if pair in self.runs:
            return self.runs[pair].request
        if pair[0] != WEIGHTED:
            return self.requests[pair]
        gauges = gauges_to_weigh(self.view.project, pair[1])
        if len(gauges) < 2:
            return None
        return Request(input=gauges[0], output=pair[1], other_inputs=gauges[1:], settings=self.settings)

    def _names(self, ids: list[str]) -> dict[str, str]:
        options = station_options([self.view.project.stations[id] for id in ids])
        return {option["value"]: option["label"] for option in options}
