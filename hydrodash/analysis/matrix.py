"""The pairs that make up a project's matrix."""

from hydrodash.analysis.settings import TRANSFER, Request, Settings
from hydrodash.records.project import OUTPUT_KINDS, Project


def matrix_requests(project: Project, settings: Settings, links: bool = False) -> list[Request]:
    """Every rain gauge with every flow or level gauge; with `links`, flow gauges as inputs too."""
    outputs = project.recorded(*OUTPUT_KINDS)
    requests = [
        Request(input=gauge.id, output=output.id, settings=settings)
        for gauge in project.recorded("rain")
        for output in outputs
    ]
    if links:
        # A link is always one path of a transfer function, so limits on other parameters do not apply to it.
        one_path = {"model": TRANSFER, "fix": {}, "bounds": {}}
        requests += [
            Request(input=gauge.id, output=output.id, settings=settings.model_copy(update=one_path))
            for gauge in project.recorded("discharge")
            for output in outputs
            if gauge.id != output.id
        ]
    return requests
