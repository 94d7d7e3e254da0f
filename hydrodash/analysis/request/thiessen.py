"""Rain gauges weighted by Thiessen polygons, in place of calibrated weights."""

from hydrodash.analysis.request.settings import Request
from hydrodash.core.weather.water_input import WEIGHT_PREFIX
from hydrodash.messages import InputError
from hydrodash.records.layers.catchments import catchments, thiessen_weights
from hydrodash.records.project import Project


def with_thiessen_weights(project: Project, request: Request) -> Request:
    """Return the request with each gauge's weight fixed at its share of the catchment's outline.

    Gauges with no share drop out, and the others keep their order. The run then needs no outline.
    """
    ids = [request.input, *request.other_inputs]
    for id in (*ids, request.output):
        if id not in project.stations:
            raise InputError("This project has no suitable station called {id}.", id=id)
    catchment = catchments(project).get(request.output)
    if catchment is None:
        raise InputError(
            "Thiessen weights need the catchment of {gauge}. Tie an outline to it under Data > Map layers, "
            "or give a polygon of a layer the property “gauge” with the value {id}.",
            gauge=project.stations[request.output].label,
            id=request.output,
        )
    gauges = [project.stations[id] for id in ids]
    if unfit := [s.label for s in gauges if s.kind != "rain" or s.areal or None in (s.latitude, s.longitude)]:
        raise InputError("Thiessen weights need rain gauges with a position, unlike {names}.", names=unfit)
    weights = thiessen_weights(catchment, gauges)
    first, *others = (id for id in ids if id in weights)
    fix = {name: value for name, value in request.settings.fix.items() if not name.startswith(WEIGHT_PREFIX)}
    fix |= {WEIGHT_PREFIX + id: weight for id, weight in weights.items() if others}
    settings = request.settings.model_copy(update={"fix": fix})
    return request.model_copy(update={"input": first, "other_inputs": others, "settings": settings})
