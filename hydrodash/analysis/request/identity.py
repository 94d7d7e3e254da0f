"""What a project's settings ask of a pair, and when two requests ask the same."""

from hydrodash.analysis.request.settings import TRANSFER, Request, Settings
from hydrodash.records.project import Project

_TRANSFER_ONLY = ("family", "structure", "loss")


def pair_request(project: Project, settings: Settings, input: str, output: str) -> Request:
    """Return the request for one pair under settings that were chosen for the whole project."""
    if project.stations[input].kind != "rain":
        # A link is always one path of a transfer function, so limits on other parameters do not apply to it.
        settings = settings.model_copy(update={"model": TRANSFER, "fix": {}, "bounds": {}})
    return Request(input=input, output=output, settings=settings)


def same_model(first: Settings, second: Settings) -> bool:
    """Tell whether two settings are equal in all that their model reads."""
    if first.model == TRANSFER:
        return first == second
    return first == second.model_copy(update={name: getattr(first, name) for name in _TRANSFER_ONLY})
