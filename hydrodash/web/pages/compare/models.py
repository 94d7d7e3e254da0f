"""Every family on one pair, and on request every structure, loss and conceptual model."""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from hydrodash.analysis.request.settings import Request
from hydrodash.analysis.rivals.comparison import model_label, models_finding, parts_in_use, rival_requests
from hydrodash.analysis.rivals.ranking import rank
from hydrodash.core.families import FAMILIES
from hydrodash.messages import N_, _
from hydrodash.web import services
from hydrodash.web.pages.compare.batch import Batch, Tab, base_request, option_id, option_list
from hydrodash.web.pages.compare.ranking import finding_card, overlay_labels, ranking_card, unbound_note
from hydrodash.web.view import View

EXTRAS = {"structure": N_("Every structure"), "loss": N_("Every loss"), "conceptual": N_("Conceptual models")}


def _from_rain(view: View) -> bool:
    return "loss" in parts_in_use(view.project, view.input or "")


def _extras(view: View) -> list[str]:
    return option_list(view, "also", [*EXTRAS]) if _from_rain(view) else []


def _varied(view: View) -> list[str]:
    return ["family", *(extra for extra in _extras(view) if extra != "conceptual")]


def _controls(view: View) -> list[Any]:
    if not _from_rain(view):
        return []
    boxes = [dmc.Checkbox(value=name, label=_(label), radius="sm") for name, label in EXTRAS.items()]
    return [
        dmc.CheckboxGroup(
            html.Div(boxes, className="row compare-extras"),
            id=option_id("also"),
            value=_extras(view),
            label=_("Besides every family"),
        )
    ]


def _requests(view: View) -> list[Request]:
    return rival_requests(base_request(view), _varied(view), "conceptual" in _extras(view))


def _results(view: View, batch: Batch) -> list[Any]:
    def label(request: Request) -> str:
        return model_label(request.settings, _varied(view))

    ranking = rank(batch.results, services.runs().result)
    return [
        finding_card(models_finding(ranking, _varied(view)), ranking) if batch.complete else None,
        unbound_note(view),
        ranking_card(_("Model"), ranking, batch.stopped, label, batch, drawn=len(FAMILIES)),
        overlay_labels(batch, label),
    ]


TAB = Tab(
    "models",
    N_("Which model fits best?"),
    N_("Fit and rank"),
    N_(
        "Fits every family to this pair, ranks them on data that they have not seen, "
        "and shows how far their travel times agree."
    ),
    _requests,
    _results,
    _controls,
)
