"""The matrix that an address asks for: its pairs, their runs and their cells."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

from hydrodash.analysis.matrix import matrix_requests
from hydrodash.analysis.options import make_settings
from hydrodash.analysis.result import Result
from hydrodash.analysis.settings import TRANSFER, Request, Settings
from hydrodash.figures.matrix import MEASURES, Cell, Measure, Pair, cell_of, failed_cell
from hydrodash.store import Run
from hydrodash.web import services
from hydrodash.web.components import station_options
from hydrodash.web.components.model_menus import TRANSFER_PARTS
from hydrodash.web.view import View

DEFAULT_MEASURE = "median"


@dataclass(frozen=True)
class Sheet:
    view: View
    settings: Settings
    links: bool  # river-to-river rows too
    measure_name: str

    @classmethod
    def of(cls, view: View) -> Self:
        query = view.query
        names = ("model", *(TRANSFER_PARTS if query.get("model", TRANSFER) == TRANSFER else ()))
        settings = make_settings(**{name: query[name] for name in names if query.get(name)})
        links = bool(query.get("links")) or not view.project.of_kind("rain")
        measure = query.get("measure", "")
        return cls(view, settings, links, measure if measure in MEASURES else DEFAULT_MEASURE)

    @property
    def measure(self) -> Measure:
        return MEASURES[self.measure_name]

    @property
    def requests(self) -> list[Request]:
        return matrix_requests(self.view.project, self.settings, self.links)

    @cached_property
    def run_ids(self) -> dict[Pair, str]:
        """The id that each pair's run has, or will have."""

        def plan() -> dict[Pair, str]:
            plans = services.runs().plan(self.view.project_id, self.requests)
            return {(each.input, each.output): each.id for each in plans}

        info = self.view.info
        return services.cached(
            ("matrix", info.id, info.revision, self.settings.model_dump_json(), self.links), plan
        )

    @cached_property
    def runs(self) -> dict[Pair, Run]:
        found = zip(self.run_ids, services.runs().get_many([*self.run_ids.values()]), strict=True)
        return {pair: run for pair, run in found if run and run.status != "cancelled"}

    @cached_property
    def tests(self) -> list[Run]:
        """The connectivity tests."""
        return services.runs().follow_ups([run.id for run in self.runs.values()], ["connectivity"])

    @cached_property
    def results(self) -> dict[Pair, Result]:
        by_id = services.runs().results(self.runs.values())
        return {pair: by_id[run.id] for pair, run in self.runs.items() if run.id in by_id}

    @cached_property
    def cells(self) -> dict[Pair, Cell]:
        failed = {pair: failed_cell(run.error) for pair, run in self.runs.items() if run.status == "failed"}
        return failed | {pair: cell_of(result, self.measure) for pair, result in self.results.items()}

    @cached_property
    def rows(self) -> dict[str, str]:
        """Names by id, rain gauges first."""
        stations = self.view.project.stations
        return self._names(
            sorted(
                dict.fromkeys(id for id, _output in self.run_ids),
                key=lambda id: (stations[id].kind != "rain", [*stations].index(id)),
            )
        )

    @cached_property
    def columns(self) -> dict[str, str]:
        outputs = {id for _input, id in self.run_ids}
        return self._names([id for id in self.view.project.stations if id in outputs])

    def href(self, pair: Pair) -> str:
        run = self.runs.get(pair)
        return self.view.url("explore", input=pair[0], output=pair[1], run=run and run.id)

    def title(self, pair: Pair) -> str:
        return f"{self.rows[pair[0]]} → {self.columns[pair[1]]}"

    def _names(self, ids: list[str]) -> dict[str, str]:
        options = station_options([self.view.project.stations[id] for id in ids])
        return {option["value"]: option["label"] for option in options}
