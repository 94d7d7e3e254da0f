"""The tab that reads a storm text file. Nothing of the file is stored."""

import base64
import binascii
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, dcc, html

from hydrodash.analysis.storms.record import Derivation, derive
from hydrodash.analysis.storms.typed import parse_storm
from hydrodash.figures import storms as figures
from hydrodash.messages import InputError, _, fill
from hydrodash.records.storm_file import read_storm_file
from hydrodash.web import components as ui
from hydrodash.web.callbacks import callback
from hydrodash.web.pages.storms import derived
from hydrodash.web.pages.storms.ids import StormsId

FORM = """Storms 2
Begin storm 1 Intervals 4
Interval Precip Runoff
1 12 0.5
2 6 4.1
3 0 2.2
4 0 0.4
End storm 1
Begin storm 2 Intervals 3
…
End of File"""


def layout() -> html.Div:
    upload = dcc.Upload(
        html.Button([ui.icon("upload"), _("Choose a storm file, or drop it here")], className="storms-drop"),
        id=StormsId.UPLOAD,
    )
    rain = dmc.TextInput(
        id=StormsId.FILE_RAIN,
        label=ui.labelled(_("Rain to forecast"), _("A depth for each interval, in the file's own unit.")),
        placeholder="2 8 4",
        debounce=500,
    )
    controls = ui.card(
        upload,
        derived.method_select(StormsId.FILE_METHOD, None),
        rain,
        html.P(
            _("The file is plain text, with rain and direct runoff in any units:"), className="small muted"
        ),
        html.Pre(FORM, className="storms-form"),
        className="stack",
    )
    return html.Div([controls, html.Div(id=StormsId.FILE, className="stack")], className="with-sidebar")


@callback(
    Output(StormsId.FILE, "children"),
    Input(StormsId.UPLOAD, "contents"),
    Input(StormsId.FILE_METHOD, "value"),
    Input(StormsId.FILE_RAIN, "value"),
    State(StormsId.UPLOAD, "filename"),
)
def draw_file(contents: str | None, method: str, rain: str | None, filename: str | None) -> Any:
    if not contents:
        hint = _("Its unit hydrograph, losses and corrections appear here.")
        return ui.card(ui.empty_state(_("No storm file yet"), hint, symbol="storms"))
    try:
        file = read_storm_file(base64.b64decode(contents.partition(",")[2]))
        derivation = derive(file.storms, method, check=True)
    except (InputError, binascii.Error) as error:
        return ui.card(ui.failed_state(error, title=fill(_("{file} cannot be used"), file=filename)))
    names = [fill(_("Storm {number}"), number=number) for number in range(1, len(file.storms) + 1)]
    cards = derived.cards(derivation, names, unit="", step_days=None, synthetic=False)
    return [
        html.H2(filename),
        *(ui.alert(str(notice)) for notice in file.notices),
        derived.summary(derivation),
        html.Div([*cards, _forecast(derivation, names, rain)], className="columns"),
        derived.values_table(derivation, names),
    ]


def _forecast(derivation: Derivation, names: list[str], text: str | None) -> html.Section:
    title = _("Forecast")
    try:
        rain = parse_storm(text or "")
    except InputError as error:
        hint = str(error) if text else _("Type the rain to forecast.")
        return ui.card(ui.empty_state(_("No forecast"), hint), title=title)
    members = derivation.model.forecast(rain, len(rain) + len(derivation.model.losses) - 1)
    figure = figures.by_storm(members, names, _("Direct runoff"), None, synthetic=False)
    graph = ui.graph(
        figure, id=StormsId.FORECAST, label=title, height=derived.HEIGHT, filename="storm-forecast"
    )
    return ui.card(
        graph, title=title, help=_("A line for each past storm: the runoff if this one behaves like it.")
    )
