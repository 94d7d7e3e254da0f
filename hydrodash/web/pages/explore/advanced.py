"""The Advanced section. It is drawn when it is first opened, so the simple path stays quick."""

import math
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, ctx, html, no_update, set_props

from hydrodash.analysis.fitting.calibration import parameters_for
from hydrodash.analysis.request.options import make_settings
from hydrodash.analysis.request.settings import TRANSFER, Request
from hydrodash.core.optimizers import OPTIMIZERS
from hydrodash.core.parameters import Parameter
from hydrodash.figures.decimation import zoom_window
from hydrodash.messages import N_, InputError, _, fill, format_unit
from hydrodash.messages.formats import localise_digits
from hydrodash.records.project import Project
from hydrodash.web import components as ui
from hydrodash.web import services
from hydrodash.web.callbacks import callback, clientside_callback
from hydrodash.web.components.model_menus import TRANSFER_PARTS, model_menu
from hydrodash.web.navigation import QUERY, Query
from hydrodash.web.pages.explore.form import (
    FIELDS,
    Form,
    field_id,
    filled_form,
    form_of,
    model_only,
    request_of,
)
from hydrodash.web.pages.explore.ids import ExploreId
from hydrodash.web.regions import action
from hydrodash.web.view import View, open_view

_SNOW = {"auto": N_("Automatic"), "on": N_("With snow"), "off": N_("Without snow")}
_WEIGHTS = ("NSE", "log NSE", "r", N_("the mean flow"))
_SHAPING = ("model", "family", "structure", "loss", "snow", "optimizer", "objective", "other_inputs")


def preset_form(preset: str | None = None) -> Form:
    return form_of(Request(input="", output="", settings=make_settings(preset)))


def is_changed(form: Form) -> bool:
    """Tell whether anything in this section differs from the defaults."""
    usual = preset_form()
    return any(value != usual.get(name) for name, value in form.items() if name != "family")


def section(project: Project, form: Form) -> list[Any]:
    """Draw the button and the closed panel. Settings that differ from the defaults are drawn at once."""
    changed = is_changed(form)
    button = html.Button(
        [
            ui.icon("chevron"),
            _("Advanced"),
            html.Span(ui.badge(_("changed"), "info"), id=ExploreId.CHANGED, hidden=not changed),
        ],
        id=ExploreId.ADVANCED_BUTTON,
        className="advanced-button",
        **ui.attributes(aria_expanded=False, aria_controls=ExploreId.ADVANCED),
    )
    panel = html.Div(_panel(project, form) if changed else None, id=ExploreId.ADVANCED, hidden=True)
    return [button, panel]


def read_request(project: Project, form: Form, input: str, output: str) -> Request:
    bounded = any(name.startswith(("low:", "high:")) for name in form)
    parameters = _parameters(project, form, input, output) if bounded else ()
    return request_of(form, input, output, {each.name: (each.low, each.high) for each in parameters})


def _parameters(project: Project, form: Form, input: str, output: str) -> tuple[Parameter, ...]:
    return parameters_for(project, request_of(model_only(form), input, output))


def _number(form: Form, name: str, label: str, help: str | None = None, **props: Any) -> dmc.NumberInput:
    return ui.number_input(field_id(name), label, form.get(name), help=help, size="xs", **props)


def _hint(value: float) -> str:
    """Return a default as one types it: without a thousands mark, which a box takes for a decimal one."""
    return localise_digits(f"{float(f'{value:.4g}'):.12g}") if math.isfinite(value) else ""


def _period(form: Form, name: str, label: str) -> html.Div:
    help = _("First and last day, in place of the share. Type them, or drag over the hydrograph first.")
    field = dmc.TextInput(
        id=field_id(name),
        label=ui.labelled(label, help),
        value=form[name] or "",
        placeholder="2001-01-01/2010-12-31",
        size="xs",
    )
    button = html.Button(
        _("Use the dates in view"), id=ExploreId.PERIOD_IN_VIEW.of(name), className="link-button"
    )
    return html.Div([field, button], className="period")


@action(ExploreId.PERIOD_IN_VIEW.of(ALL), State(ExploreId.ZOOM, "data"))
def use_dates_in_view(_view: View, name: str, zoom: dict[str, Any] | None) -> None:
    if (window := zoom_window(zoom)) is None:
        raise InputError("Drag over the hydrograph first, to choose the dates.")
    set_props(field_id(name), {"value": "/".join(str(end)[:10] for end in window)})


def _panel(project: Project, form: Form) -> html.Div:
    def menu(name: str) -> dmc.Select:
        return model_menu(field_id(name), name, form[name], size="xs")

    snow = [{"value": value, "label": _(label)} for value, label in _SNOW.items()]
    snow_help = _("Stores rain as snow below freezing and melts it by degree-days. It needs temperature.")
    gauges = dmc.MultiSelect(
        id=field_id("other_inputs"),
        label=ui.labelled(_("Further rain gauges"), _("Their rain is mixed in, with calibrated weights.")),
        data=ui.station_options(project.of_kind("rain")),
        value=form["other_inputs"],
        searchable=True,
        size="xs",
        className="wide",
    )
    fields = [
        *map(menu, ("model", "structure", "loss")),
        ui.select(field_id("snow"), _("Snow"), snow, form["snow"], help=snow_help, size="xs"),
        *map(menu, ("optimizer", "objective")),
        _number(
            form,
            "budget",
            _("Budget"),
            _("The most model runs that the search may use."),
            placeholder=_("Automatic"),
            allowDecimal=False,
        ),
        _number(form, "seed", _("Seed"), _("The same seed gives the same result."), allowDecimal=False),
        _number(
            form,
            "warmup_days",
            _("Warm-up (days)"),
            _("The first days only fill the model's stores; they are not scored."),
            placeholder=_("Automatic"),
        ),
        _number(
            form,
            "split",
            _("Calibration share (%)"),
            _("The rest of the record is kept back for validation."),
        ),
        _period(form, "calibration", _("Calibration period")),
        _period(form, "validation", _("Validation period")),
        gauges,
    ]
    classic_help = _("The 2014 Tempisque study's method: no losses, a rain switch, MCS and least squares.")
    presets = [
        dmc.Button(_("Classic preset"), id=ExploreId.CLASSIC, size="xs", variant="light"),
        ui.help_tip(classic_help),
        dmc.Button(
            _("Calibrate with Thiessen weights"),
            id=ExploreId.THIESSEN.of("run"),
            size="xs",
            variant="light",
            disabled=not services.can_edit(),
        ),
        ui.help_tip(
            _("Each rain gauge counts by the share of the catchment's outline that is nearest to it.")
        ),
        dmc.Button(_("Restore the defaults"), id=ExploreId.DEFAULTS, size="xs", variant="default"),
    ]
    parts = [html.Div(presets, className="row"), html.Div(fields, className="advanced-fields")]
    # The fields that depend on others start as bare holders of their values; `draw_particulars` follows.
    held = [
        dmc.TextInput(id=field_id(name), value=value) for name, value in form.items() if _is_particular(name)
    ]
    particulars = html.Div(html.Div(held, hidden=True), id=ExploreId.PARTICULARS, className="stack")
    return html.Div([*parts, particulars], className="stack", key=str(ctx.inputs))


def _is_particular(name: str) -> bool:
    return ":" in name or name == "topographic_index"


@callback(
    Output(ExploreId.ADVANCED, "children"),
    Input(ExploreId.ADVANCED_BUTTON, "n_clicks"),
    Input(ExploreId.CLASSIC, "n_clicks", allow_optional=True),
    Input(ExploreId.DEFAULTS, "n_clicks", allow_optional=True),
    State(QUERY, "data"),
    FIELDS,
    prevent_initial_call=True,
)
def draw_panel(
    opened: int | None, classic: int | None, defaults: int | None, query: Query, _fields: Any
) -> Any:
    form = filled_form()
    afresh = classic or defaults or (opened and "model" not in form)
    if afresh:
        form = preset_form("classic" if classic else None)
    return _panel(open_view(query).project, form) if afresh else no_update


clientside_callback(
    "clicks => [clicks % 2 === 0, String(clicks % 2 === 1)]",
    Output(ExploreId.ADVANCED, "hidden"),
    Output(ExploreId.ADVANCED_BUTTON, "aria-expanded"),
    Input(ExploreId.ADVANCED_BUTTON, "n_clicks"),
    prevent_initial_call=True,
)
clientside_callback(
    f"model => Array({len(TRANSFER_PARTS)}).fill(model !== '{TRANSFER}')",
    *(Output(field_id(name), "disabled") for name in TRANSFER_PARTS),
    Input(field_id("model"), "value"),
)
# An open section can push the answer to a click off the screen. The output only gives the callback its name.
clientside_callback(
    "() => (document.querySelector('.explore .headline').scrollIntoView({block: 'nearest'}), '')",
    Output(ExploreId.CALIBRATE, "className"),
    Input(ExploreId.CALIBRATE, "n_clicks"),
    prevent_initial_call=True,
)


@callback(
    Output(ExploreId.PARTICULARS, "children"),
    Input(ExploreId.INPUT, "value"),
    Input(ExploreId.OUTPUT, "value"),
    *(Input(field_id(name), "value") for name in _SHAPING),
    State(QUERY, "data"),
    FIELDS,
)
def draw_particulars(input: str, output: str, *rest: Any) -> list[Any]:
    form = filled_form()
    parts = [*_search_fields(form), *_index_field(form)]
    try:
        parts.append(_parameter_fields(form, _parameters(open_view(rest[-2]).project, form, input, output)))
    except InputError as error:
        parts.append(ui.alert(str(error)))
    return parts


def _search_fields(form: Form) -> list[html.Div]:
    fields: list[Any] = []
    for option in OPTIMIZERS[form["optimizer"]].options:
        name = f"option:{option.name}"
        usual = _("Automatic") if option.default is None else _hint(option.default)
        if option.many:
            field = {"id": field_id(name), "value": form.get(name, ""), "label": _(option.label)}
            fields.append(dmc.TextInput(**field, placeholder=usual, size="xs"))
        else:
            fields.append(
                _number(form, name, _(option.label), placeholder=usual, allowDecimal=not option.integer)
            )
    if form["objective"] == "combined":
        weights = {
            f"weight:{index}": fill(_("Weight of {score}"), score=_(score))
            for index, score in enumerate(_WEIGHTS)
        }
        fields += [_number(dict.fromkeys(weights, 1) | form, name, label) for name, label in weights.items()]
    return (
        [html.Div(fields, className="advanced-fields", key=f"{form['optimizer']} {form['objective']}")]
        if fields
        else []
    )


def _index_field(form: Form) -> list[dmc.Textarea]:
    if form["model"] != "topmodel":
        return []
    table = dmc.Textarea(
        id=field_id("topographic_index"),
        value=form.get("topographic_index", ""),
        label=_("Topographic index table"),
        description=_(
            "One class a line: index, then area. Leave it empty to calibrate a gamma-shaped index."
        ),
        size="xs",
        autosize=True,
        minRows=3,
        maxRows=8,
    )
    return [table]


def _parameter_fields(form: Form, parameters: tuple[Parameter, ...]) -> html.Div:
    columns = {"fix": _("Fixed value"), "low": _("Lower bound"), "high": _("Upper bound")}

    def box(parameter: Parameter, column: str) -> dmc.NumberInput:
        name = f"{column}:{parameter.name}"
        usual = "" if column == "fix" else _hint(getattr(parameter, column))
        spoken = ui.attributes(aria_label=f"{parameter.name}: {columns[column]}")
        return ui.number_input(
            field_id(name), None, form.get(name), placeholder=usual, size="xs", miw=80, **spoken
        )

    rows = [
        [
            ui.parameter_name(each.name, _(each.label)),
            format_unit(each.unit),
            *(box(each, column) for column in columns),
        ]
        for each in parameters
    ]
    return ui.table(
        [_("Parameter"), _("Unit"), *columns.values()], rows, key=str([each.name for each in parameters])
    )
