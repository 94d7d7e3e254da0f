"""The hydrograph and the unit hydrograph, with their controls."""

from datetime import datetime, timedelta
from functools import partial
from typing import Any

import dash_mantine_components as dmc
from dash import Input, dcc, html

from hydrodash.core.storms import snyder
from hydrodash.figures.decimation import MAX_POINTS, Window, zoom_window
from hydrodash.figures.hydrograph import Band, hydrograph, observed_hydrograph
from hydrodash.figures.unit_hydrograph import Curve, unit_hydrograph
from hydrodash.messages import Days, InputError, _, fill
from hydrodash.records.align import Aligned, align
from hydrodash.records.units import unit_of
from hydrodash.store import Run
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.pages.explore.form import number_of
from hydrodash.web.pages.explore.ids import ExploreId
from hydrodash.web.pages.explore.shown import shown_run
from hydrodash.web.regions import Changes, region
from hydrodash.web.view import View

_SNYDER_FIELDS = (
    ExploreId.SNYDER_LENGTH,
    ExploreId.SNYDER_CENTROID,
    ExploreId.SNYDER_CT,
    ExploreId.SNYDER_CP,
)


def record_of(view: View) -> Aligned:
    pair = [str(view.input), str(view.output)]
    return services.cached(
        ("record", view.project_id, view.info.revision, *pair), lambda: align(view.project, pair)
    )


def hydrograph_card() -> html.Section:
    return ui.card(
        ui.graph(
            id=ExploreId.HYDROGRAPH,
            label=_("Hydrograph"),
            height="var(--hydrograph-height)",
            filename="hydrograph",
        ),
        dcc.Store(id=ExploreId.ZOOM),
        title=_("Hydrograph"),
        help=_("The input hangs from the top. Drag to zoom in; double-click to see everything."),
        actions=[dmc.Switch(id=ExploreId.LOG, label=_("Log scale"), size="xs", checked=False)],
        id=ExploreId.HYDROGRAPH_CARD,
    )


def unit_hydrograph_card() -> html.Section:
    fields = [
        (_("Main river (km)"), None, _("Its length from the outlet to the divide.")),
        (_("To the centroid (km)"), None, _("Along the river, from the outlet to the basin's centre.")),
        ("Ct", snyder.TYPICAL_CT, _("The lag coefficient, usually 1.8 to 2.2.")),
        ("Cp", snyder.TYPICAL_CP, _("The peaking coefficient, usually 0.4 to 0.8.")),
    ]
    boxes = [
        ui.number_input(id, label, value, help=help, size="xs", debounce=400)
        for id, (label, value, help) in zip(_SNYDER_FIELDS, fields, strict=True)
    ]
    return ui.card(
        ui.graph(id=ExploreId.UNIT, label=_("Unit hydrograph"), height=300, filename="unit-hydrograph"),
        ui.disclosure(
            _("Lay Snyder's estimate over it"),
            html.Div(boxes, className="advanced-fields"),
            html.P(id=ExploreId.SNYDER_NOTE, className="muted small", role="status"),
        ),
        title=_("Unit hydrograph"),
        help=_("How the flow from one pulse of input is spread over the time that follows."),
        actions=[dmc.Switch(id=ExploreId.CUMULATIVE, label=_("Cumulative"), size="xs", checked=False)],
    )


def _bootstrap(run: Run) -> str | None:
    """Return the id of the run's finished bootstrap, if one was asked for."""
    job = services.runs().follow_up(run.id, "uncertainty")
    return job.id if job and job.status == "done" else None


def _band(run: Run, name: str) -> Band | None:
    arrays = services.runs().outcome(job, name).arrays if (job := _bootstrap(run)) else {}
    return (arrays[f"{name}_low"], arrays[f"{name}_high"]) if f"{name}_low" in arrays else None


def _hydrograph(view: View, run: Run | None, log: bool, window: Window | None) -> dict[str, Any]:
    pair = str(view.input), str(view.output)
    if run:
        result = services.runs().result(run.id)
        figure = hydrograph(result, band=result.band(), log=log, window=window)
    else:
        record = record_of(view)
        source, output = (view.project.stations[id] for id in pair)
        figure = observed_hydrograph(
            record.time.to_numpy(),
            *(record.values[id] for id in pair),
            kinds=(source.kind, output.kind),
            units=("mm" if source.kind == "rain" else unit_of(source), unit_of(output)),
            synthetic=view.project.synthetic,
            log=log,
            window=window,
        )
    figure.layout.uirevision = str(pair)  # the zoom outlives a new run on the same pair
    return figure.to_plotly_json()


def _steps(view: View, run: Run | None) -> int:
    """Return the length of the hydrograph; 0 when the two records cannot be drawn together."""
    if run and (result := run.result):
        span = datetime.fromisoformat(result.end) - datetime.fromisoformat(result.start)
        return round(span / timedelta(result.step_days)) + 1
    try:
        return len(record_of(view).time)
    except InputError:  # the headline gives the reason
        return 0


ui.keep_zoom(ExploreId.HYDROGRAPH, ExploreId.ZOOM)


@region(ExploreId.HYDROGRAPH, Input(ExploreId.LOG, "checked"), Input(ExploreId.ZOOM, "data"))
def draw_hydrograph(view: View, log: bool, zoom: dict[str, Any] | None) -> Changes:
    run = shown_run(view)
    if not (steps := _steps(view, run)):
        return {ExploreId.HYDROGRAPH_CARD: {"hidden": True}}
    window = zoom_window(zoom) if steps > MAX_POINTS else None  # only a thinned series gains by a zoom
    source = (run.id,) if run else (view.project_id, view.info.revision, view.input, view.output)
    draw = partial(_hydrograph, view, run, log, window)
    figure = draw() if window else services.cached(("hydrograph", *source, log), draw)
    return {ExploreId.HYDROGRAPH: {"figure": figure}, ExploreId.HYDROGRAPH_CARD: {"hidden": False}}


@region(
    ExploreId.UNIT, Input(ExploreId.CUMULATIVE, "checked"), *(Input(id, "value") for id in _SNYDER_FIELDS)
)
def draw_unit_hydrograph(view: View, cumulative: bool, *measurements: Any) -> Changes:
    if (run := shown_run(view)) is None:
        return {}
    key = ("unit hydrograph", run.id, _bootstrap(run), cumulative, repr(measurements))
    figure, note = services.cached(key, lambda: _unit_hydrograph(run, cumulative, measurements))
    return {ExploreId.UNIT: {"figure": figure}, ExploreId.SNYDER_NOTE: note}


def _unit_hydrograph(run: Run, cumulative: bool, measurements: tuple[Any, ...]) -> tuple[Any, str]:
    result = services.runs().result(run.id)
    overlays, note = [], _("Give both lengths to see what a map alone would predict for direct runoff.")
    if all(measurement not in (None, "") for measurement in measurements):
        area_km2 = services.runs().project(run.id).stations[result.output].area_km2
        try:
            length, centroid, ct, cp = map(number_of, measurements)
            estimate = snyder.estimate(length, centroid, area_km2, ct, cp)
        except InputError as error:
            note = str(error)
        else:
            overlays = [Curve(_("Snyder's estimate"), result.step_days, estimate.ordinates(result.step_days))]
            note = fill(
                _("Snyder's lag is {lag}, for a rain of {duration}."),
                lag=Days(estimate.lag_hours / 24),
                duration=Days(estimate.standard_duration_hours / 24),
            )
            if estimate.peak_m3s_per_cm:
                note += " " + fill(
                    _("Its peak is {peak} m³/s per cm of runoff."), peak=estimate.peak_m3s_per_cm
                )
    band = _band(run, "unit_hydrograph")
    return unit_hydrograph(result, band=band, cumulative=cumulative, overlays=overlays).to_plotly_json(), note
