"""The pairs that make up a project's matrix."""

from hydrodash.analysis.request.settings import TRANSFER, Request, Settings
from hydrodash.analysis.results.result import Result
from hydrodash.records.network import Network
from hydrodash.records.project import OUTPUT_KINDS, Project

WEIGHTED = ""  # It stands for the input of a run on several rain gauges. No station has an empty id.
Pair = tuple[str, str]  # The ids of the input and the output.


def pair_of_result(result: Result) -> Pair:
    return WEIGHTED if result.other_inputs else result.input, result.output


def matrix_requests(
    project: Project, settings: Settings, links: bool = False, *, keep_reversed: bool = False
) -> list[Request]:
    """Return every rain gauge with every flow or level gauge, both in the order of the river network.

    With `links`, each flow gauge is also an input to the gauges that are, or may be, downstream of it.
    With `keep_reversed`, a project that gives no network also gets the links that area or elevation rule out.
    """
    network = Network(project.stations)
    outputs = network.in_order(project.recorded(*OUTPUT_KINDS))
    requests = [
        Request(input=gauge.id, output=output.id, settings=settings)
        for gauge in network.in_order(project.recorded("rain"))
        for output in outputs
    ]
    if links:
        # A link is always one path of a transfer function, so limits on other parameters do not apply to it.
        one_path = settings.model_copy(update={"model": TRANSFER, "fix": {}, "bounds": {}})
        every_link = keep_reversed and not network.is_given
        requests += [
            Request(input=gauge.id, output=output.id, settings=one_path)
            for gauge in outputs
            if gauge.kind == "discharge"
            for output in outputs
            if gauge.id != output.id and (every_link or network.relation(gauge.id, output.id) != "outside")
        ]
    return requests
