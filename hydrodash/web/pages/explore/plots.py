"""The hydrograph and the unit hydrograph, with their controls."""

from typing import Any, TypedDict

import dash_mantine_components as dmc
from dash import Input, Output, State, dcc, html, no_update

from hydrodash.core import snyder
from hydrodash.figures.decimation import MAX_POINTS, Window, zoom_window
from hydrodash.figures.hydrograph import Band, hydrograph, observed_hydrograph
from hydrodash.figures.unit_hydrograph import Curve, unit_hydrograph
from hydrodash.messages import Days, InputError, _, fill
from hydrodash.records.align import Aligned, align
from hydrodash.records.units import unit_of
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.callbacks import callback, clientside_callback
from hydrodash.web.pages.explore.form import number_of

_SNYDER_FIELDS = ("length", "centroid", "ct", "cp")


class Plotted(TypedDict):
    project: str
    input: str
    output: str
    steps: int  # 0 when the two records cannot be drawn together
    run: str | None  # a done one
    bands: str | None  # its done uncertainty job


def record_of(project_id: str, input: str, output: str) -> Aligned:
    info = services.projects().get(project_id)
    key = ("record", project_id, info.revision if info else None, input, output)
    return services.cached(key, lambda: align(services.projects().load(project_id), [input, output]))


def hydrograph_card() -> html.Section:
    return ui.card(
        ui.graph(
            id="explore-hydrograph",
            label=_("Hydrograph"),
            height="var(--hydrograph-height)",
            filename="hydrograph",
        ),
        dcc.Store(id="explore-zoom"),
        title=_("Hydrograph"),
        help=_("The input hangs from the top. Drag to zoom in; double-click to see everything."),
        actions=[dmc.Switch(id="explore-log", label=_("Log scale"), size="xs", checked=False)],
        id="explore-hydrograph-card",
    )


def unit_hydrograph_card() -> html.Section:
    fields = [
        (_("Main river (km)"), None, _("Its length from the outlet to the divide.")),
        (_("To the centroid (km)"), None, _("Along the river, from the outlet to the basin's centre.")),
        ("Ct", snyder.TYPICAL_CT, _("The lag coefficient, usually 1.8 to 2.2.")),
        ("Cp", snyder.TYPICAL_CP, _("The peaking coefficient, usually 0.4 to 0.8.")),
    ]
    boxes = [
        ui.number_input(f"explore-snyder-{name}", label, value, help=help, size="xs", debounce=400)
        for name, (label, value, help) in zip(_SNYDER_FIELDS, fields, strict=True)
    ]
    return ui.card(
        ui.graph(id="explore-unit", label=_("Unit hydrograph"), height=300, filename="unit-hydrograph"),
        ui.disclosure(
            _("Lay Snyder's estimate over it"),
            html.Div(boxes, className="advanced-fields"),
            html.P(id="explore-snyder-note", className="muted small", role="status"),
        ),
        title=_("Unit hydrograph"),
        help=_("How the flow from one pulse of input is spread over the time that follows."),
        actions=[dmc.Switch(id="explore-cumulative", label=_("Cumulative"), size="xs", checked=False)],
    )


def _band(plotted: Plotted, name: str) -> Band | None:
    arrays = services.runs().outcome(plotted["bands"], name).arrays if plotted["bands"] else {}
    return (arrays[f"{name}_low"], arrays[f"{name}_high"]) if f"{name}_low" in arrays else None


def _hydrograph(plotted: Plotted, log: bool, window: Window | None) -> dict[str, Any]:
    pair = plotted["input"], plotted["output"]
    if plotted["run"]:
        result = services.runs().result(plotted["run"])
        figure = hydrograph(result, band=_band(plotted, "band"), log=log, window=window)
    else:
        project, record = services.projects().load(plotted["project"]), record_of(plotted["project"], *pair)
        source, output = (project.stations[id] for id in pair)
        figure = observed_hydrograph(
            record.time.to_numpy(),
            *(record.values[id] for id in pair),
            kinds=(source.kind, output.kind),
            units=("mm" if source.kind == "rain" else unit_of(source), unit_of(output)),
            synthetic=project.synthetic,
            log=log,
            window=window,
        )
    figure.layout.uirevision = str(pair)  # the zoom outlives a new run on the same pair
    return figure.to_plotly_json()


# Only a zoom on a thinned series needs the server.
clientside_callback(
    f"""(relayout, plotted) => plotted?.steps > {MAX_POINTS}
        && /xaxis.range/.test(Object.keys(relayout ?? {{}})) ? relayout : dash_clientside.no_update""",
    Output("explore-zoom", "data"),
    Input("explore-hydrograph", "relayoutData"),
    State("explore-plotted", "data"),
    prevent_initial_call=True,
)


@callback(
    Output("explore-hydrograph", "figure"),
    Output("explore-hydrograph-card", "hidden"),
    Input("explore-plotted", "data"),
    Input("explore-log", "checked"),
    Input("explore-zoom", "data"),
    prevent_initial_call=True,
)
def draw_hydrograph(plotted: Plotted | None, log: bool, relayout: dict[str, Any] | None) -> tuple[Any, Any]:
    if not plotted or not plotted["steps"]:
        return no_update, bool(plotted)
    window = zoom_window(relayout) if plotted["steps"] > MAX_POINTS else None
    if plotted["run"] and window is None:
        key = ("hydrograph", plotted["run"], plotted["bands"], log)
        return services.cached(key, lambda: _hydrograph(plotted, log, None)), False
    return _hydrograph(plotted, log, window), False


@callback(
    Output("explore-unit", "figure"),
    Output("explore-snyder-note", "children"),
    Input("explore-plotted", "data"),
    Input("explore-cumulative", "checked"),
    *(Input(f"explore-snyder-{name}", "value") for name in _SNYDER_FIELDS),
    prevent_initial_call=True,
)
def draw_unit_hydrograph(plotted: Plotted | None, cumulative: bool, *measurements: Any) -> tuple[Any, Any]:
    if not plotted or not plotted["run"]:
        return no_update, no_update
    key = ("unit hydrograph", plotted["run"], plotted["bands"], cumulative, repr(measurements))
    return services.cached(key, lambda: _unit_hydrograph(plotted, cumulative, measurements))


def _unit_hydrograph(plotted: Plotted, cumulative: bool, measurements: tuple[Any, ...]) -> tuple[Any, str]:
    assert plotted["run"]
    result = services.runs().result(plotted["run"])
    overlays, note = [], _("Give both lengths to see what a map alone would predict for direct runoff.")
    if all(measurement not in (None, "") for measurement in measurements):
        area_km2 = services.runs().project(plotted["run"]).stations[result.output].area_km2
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
    band = _band(plotted, "unit_hydrograph")
    return unit_hydrograph(result, band=band, cumulative=cumulative, overlays=overlays).to_plotly_json(), note
