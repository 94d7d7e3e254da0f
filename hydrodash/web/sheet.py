"""A project's pairs, each with its current run. The matrix, Present and their downloads all read this."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from dash import html

from hydrodash.analysis.request.gauges import gauges_to_weigh
from hydrodash.analysis.request.matrix import WEIGHTED, Pair, matrix_requests, pair_of_result
from hydrodash.analysis.request.settings import Request, Settings
from hydrodash.analysis.results.result import Result
from hydrodash.messages import _
from hydrodash.reports.rivers import River, places_of, rivers_of
from hydrodash.store import Current, Run
from hydrodash.store.run_record import pair_of
from hydrodash.web import services
from hydrodash.web.components import station_options
from hydrodash.web.river_runs import whole_result
from hydrodash.web.standing import notice, outdated_summary, update_button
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
        """Those whose pairs have all ended, so that an answer does not change while it is read."""
        filling = {pair[1] for pair, job in self.jobs.items() if job.active and self._is_awaited(pair)}
        results = [result for pair, result in self.results.items() if pair[1] not in filling]
        adopted = sorted((run.adopted_at, pair) for pair, run in self.runs.items() if run.adopted_at)
        # Of several on one river the last speaks for it, as in `View.adopted`. Links are kept apart.
        latest = {(pair[1], self.results[pair].input_kind): pair for _moment, pair in adopted}
        return rivers_of(results, self._places, list(latest.values()))

    def _is_awaited(self, pair: Pair) -> bool:
        return pair in self.requests and pair not in self.runs

    def _places(self, results: Sequence[Result]) -> list[tuple[int, int | None]]:
        run_ids = [self.runs[pair_of_result(result)].id for result in results]
        return services.cached(["places", *run_ids], lambda: places_of(results, self._stored))

    def _stored(self, result: Result) -> Result:
        return services.runs().result(self.runs[pair_of_result(result)].id)

    def with_series(self, result: Result) -> Result:
        whole = whole_result(self.runs[pair_of_result(result)].id)
        return result.model_copy(update={"series": whole.series, "records": whole.records})

    @property
    def filling(self) -> int:
        """How many pairs of two stations wait for their first result."""
        return sum(job.active for pair, job in self.jobs.items() if self._is_awaited(pair))

    @cached_property
    def outdated_note(self) -> str | None:
        return outdated_summary(each.outdated for each in self.current.values())

    @property
    def missing(self) -> list[Pair]:
        """The pairs of two stations that have neither a result nor a job."""
        return [pair for pair in self.requests if pair not in self.current]

    @cached_property
    def rows(self) -> dict[str, str]:
        """The names of the matrix's rows, by id."""
        ids = dict.fromkeys(input for input, _output in self.pairs)
        names = self._names([id for id in ids if id != WEIGHTED]) | {WEIGHTED: _("Weighted rain")}
        return {id: names[id] for id in ids}

    @cached_property
    def columns(self) -> dict[str, str]:
        return self._names([*dict.fromkeys(output for _input, output in self.requests)])

    def href(self, pair: Pair) -> str:
        """Find where a pair's run is shown, or can be started."""
        run = self.runs.get(pair) or self.jobs.get(pair)
        if run is None and pair[0] == WEIGHTED:
            return self.view.url("compare", tab="gauges", input=None, output=pair[1], run=None)
        return self.view.url(
            "explore", input=run.input if run else pair[0], output=pair[1], run=run and run.id
        )

    def title(self, pair: Pair) -> str:
        return f"{self.rows[pair[0]]} → {self.columns[pair[1]]}"

    def fill(self, *, weighted: bool = True) -> None:
        """Calibrate the pairs that lack a result, and bring the outdated ones up to date."""
        editor, project_id = services.editor(), self.view.project_id
        self.update()
        pairs = sorted(self.pairs, key=lambda pair: pair[0] == WEIGHTED) if weighted else self.requests
        editor.submit_many(project_id, filter(None, map(self._request, pairs)))

    def update(self) -> None:
        services.editor().update_runs(self.view.project_id, [run.id for run in self.runs.values()])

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


def sheet_notice(sheet: Sheet, update_id: object) -> html.Div | None:
    """Say which results are outdated and why, with a button for an editor."""
    if not sheet.outdated_note:
        return None
    can_update = services.can_edit() and not any(job.active for job in sheet.jobs.values())
    return notice(sheet.outdated_note, update_button(update_id) if can_update else None)
