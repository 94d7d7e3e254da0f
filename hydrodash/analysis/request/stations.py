"""The stations that a request needs, and whether they make a pair."""

import math

from hydrodash.analysis.request.settings import TRANSFER, Request
from hydrodash.core.fitting.objectives import OBJECTIVES
from hydrodash.core.models import MODELS
from hydrodash.core.transfer_function.losses import LOSSES
from hydrodash.messages import InputError, Message, Notice
from hydrodash.records.coordinates import apart_km
from hydrodash.records.network import Network, ruled_out_by
from hydrodash.records.project import OUTPUT_KINDS, TEMPERATURE_KINDS, Kind, Project, Station
from hydrodash.records.units import KIND_LABELS, mm_per_step, unit_of

OUTSIDE_CATCHMENT = "outside_catchment"
SAME_SITE_KM = 1.0


def stations_needed(project: Project, request: Request) -> list[str]:
    """List the request's own stations, then the nearest weather if the model uses any. No series is read."""
    own = [request.input, *request.other_inputs, request.output]
    for id in own:
        if id not in project.stations:
            raise InputError(
                "There is no station “{id}”. The stations are {ids}.", id=id, ids=list(project.stations)[:30]
            )
        if own.count(id) > 1:
            raise InputError(
                "{station} is chosen twice. Pick two different stations.", station=project.stations[id].label
            )
    source, outlet = project.stations[request.input], project.stations[request.output]
    _check_kinds(source, outlet, [project.stations[id] for id in request.other_inputs])
    settings, loss = request.settings, LOSSES.get(request.settings.loss)
    uses_weather = settings.model != TRANSFER or settings.snow != "off" or loss is None or loss.uses_pet
    support = (
        [nearest(project, kind, source, outlet) for kind in ("pet", "temperature")]
        + [*_nearest_extremes(project, source, outlet)]
        if source.kind == "rain" and uses_weather
        else []
    )
    _check_needs(request, source, outlet, any(s and s.kind in TEMPERATURE_KINDS for s in support))
    return own + [station.id for station in support if station]


def nearest(project: Project, kind: Kind, source: Station, outlet: Station) -> Station | None:
    """Return the station of a kind nearest to the input, or to the output when the input has no position."""
    centre = outlet if source.latitude is None else source
    return min(project.recorded(kind), key=lambda station: apart_km(station, centre), default=None)


def _nearest_extremes(project: Project, source: Station, outlet: Station) -> tuple[Station, ...]:
    """Return the highest and the lowest temperature of the nearest site that has both, or nothing."""
    centre = outlet if source.latitude is None else source
    highs, lows = project.recorded("temperature_max"), project.recorded("temperature_min")
    for high in sorted(highs, key=lambda station: apart_km(station, centre)):
        # Where positions cannot tell sites apart, names do.
        for low in sorted(lows, key=lambda station: (station.label != high.label, apart_km(station, high))):
            km = apart_km(low, high)
            alone = len(highs) == len(lows) == 1
            if km <= SAME_SITE_KM or (km == math.inf and (alone or low.label == high.label)):
                return high, low
    return ()


def catchment_notices(project: Project, request: Request) -> list[Notice]:
    """Return the warning, if it is due, that an input's water does not pass the output."""
    network, outlet = Network(project.stations), project.stations[request.output]
    inputs = [project.stations[id] for id in (request.input, *request.other_inputs)]
    outside = [station for station in inputs if network.relation(station.id, outlet.id) == "outside"]
    return [_outside_notice(outside, outlet)] if outside else []


def _outside_notice(outside: list[Station], outlet: Station) -> Notice:
    first = outside[0]
    names = {"input": [station.label for station in outside], "output": outlet.label}
    if first.kind != "rain":
        return Notice(
            OUTSIDE_CATCHMENT,
            "{input} is not upstream of {output}: its water does not pass that gauge.",
            **names,
        )
    if len(outside) > 1:
        return Notice(
            OUTSIDE_CATCHMENT,
            "These gauges lie outside the catchment of {output}, "
            "and only stand in for the rain on it: {input}.",
            **names,
        )
    fact = ruled_out_by(first, outlet)
    if fact == "elevation":
        return Notice(
            OUTSIDE_CATCHMENT,
            "{input} ({low:.0f} m) lies below {output} ({high:.0f} m), so it is outside the catchment. "
            "It only stands in for the rain on it.",
            low=first.elevation_m,
            high=outlet.elevation_m,
            **names,
        )
    if fact == "area":
        return Notice(
            OUTSIDE_CATCHMENT,
            "{input} covers more than the catchment of {output}. It only stands in for the rain on it.",
            **names,
        )
    return Notice(
        OUTSIDE_CATCHMENT,
        "{input} lies outside the catchment of {output}. It only stands in for the rain on it.",
        **names,
    )


def _check_kinds(source: Station, outlet: Station, others: list[Station]) -> None:
    if outlet.kind not in OUTPUT_KINDS:
        raise InputError(
            "The output must be a flow gauge or a water level, and {station} is of the kind “{kind}”.",
            station=outlet.label,
            kind=Message(KIND_LABELS[outlet.kind]),
        )
    if source.kind not in ("rain", "discharge"):
        raise InputError(
            "The input must be a rain gauge or an upstream flow gauge, and {station} is of "
            "the kind “{kind}”.",
            station=source.label,
            kind=Message(KIND_LABELS[source.kind]),
        )
    if others and any(station.kind != "rain" for station in (source, *others)):
        raise InputError("Only rain gauges can be weighted together.")


def _check_needs(request: Request, source: Station, outlet: Station, has_temperature: bool) -> None:
    settings = request.settings
    objective, model = OBJECTIVES.get(settings.objective), MODELS.get(settings.model)
    if outlet.kind == "level" and objective and objective.needs_true_zero:
        raise InputError(
            "The objective {name} needs a true zero, which the water level at {station} lacks. "
            "Use ssq, rmse or nse.",
            name=objective.name,
            station=outlet.label,
        )
    if settings.model != TRANSFER:
        _check_conceptual(settings.model, source, outlet)
    wants_temperature = settings.snow == "on" or (model is not None and model.needs_temperature)
    if wants_temperature and source.kind == "rain" and not has_temperature:
        raise InputError(
            "This model needs temperature, and there is none. Import a temperature series on the Data page, "
            "or add a station of kind temperature to the project folder."
        )


def _check_conceptual(model: str, source: Station, outlet: Station) -> None:
    if source.kind != "rain" or outlet.kind != "discharge":
        raise InputError(
            "{model} turns rain into discharge. "
            "Use a transfer function for a water level or a river-to-river link.",
            model=model,
        )
    if mm_per_step(unit_of(outlet), outlet.area_km2, 1.0) is None:
        raise InputError(
            "{model} needs the catchment area of {station}. Enter it on the Data page, or as area_km2.",
            model=model,
            station=outlet.label,
        )
