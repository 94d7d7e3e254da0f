"""The heat map as a table of links, which assets/matrix.js draws, and its key."""

from typing import Any

from dash import html

from hydrodash.analysis.request.matrix import WEIGHTED, Pair
from hydrodash.analysis.results.answer import answer_of
from hydrodash.figures.matrix import SIGNS, Cell, Measure, Shading, shades, signs_in_use
from hydrodash.messages import _, fill, format_duration
from hydrodash.web.components.map_features import symbol_of
from hydrodash.web.pages.matrix.choices import measure_of
from hydrodash.web.sheet import Sheet
from hydrodash.web.standing import quoted


def table_data(sheet: Sheet, cells: dict[Pair, Cell]) -> dict[str, Any]:
    measure, pairs = measure_of(sheet.view), set(sheet.pairs)
    shading, colours = Shading(cells, measure), shades()
    waiting = {"queued": _("Waiting in the queue"), "running": _("Calibrating")}

    def describe(pair: Pair) -> dict[str, Any] | None:
        if pair not in pairs:
            return None
        cell, run = cells.get(pair), sheet.jobs.get(pair)
        if cell is None:
            state = run.status if run else "empty"
            return {
                "href": sheet.href(pair),
                "state": state,
                "why": waiting.get(state, _("Not calibrated yet")),
            }
        depth, result = shading.depth(cell), sheet.results.get(pair)
        why = [f"{_(SIGNS[name][1])}." for name in cell.signs] + [*cell.reasons]
        if result:
            why = [f"{quoted(result)}.", *why, fill(_("Model: {model}."), model=answer_of(result).model)]
        look = "done muted" if cell.muted else "done"
        return {
            "href": sheet.href(pair),
            "state": f"{look} leads" if cell.leads else look,
            "text": cell.label,
            "shade": None if depth is None else round(depth * (len(colours) - 1)),
            "why": " ".join(why).strip(),
        }

    stations = sheet.view.project.stations
    return {
        "caption": _(measure.label),
        "corner": f"{_('From')} ↓  {_('To')} →",
        "hint": _(
            "Point at a cell to see why it is marked. A click opens the pair; arrow keys move between cells."
        ),
        "colours": colours,
        "columns": [*sheet.columns.values()],
        "rows": [
            [name, "areal", "weighted"] if id == WEIGHTED else [name, symbol_of(stations[id]), ""]
            for id, name in sheet.rows.items()
        ],
        "cells": [[describe((source, output)) for output in sheet.columns] for source in sheet.rows],
    }


def key(cells: dict[Pair, Cell], measure: Measure) -> list[Any]:
    """Draw the colour scale, and the signs that are in use."""
    shading, write = Shading(cells, measure), measure.write
    parts = []
    if any(shading.depth(cell) is not None for cell in cells.values()):
        ramp = {"background": f"linear-gradient(90deg, {', '.join(colour for colour, _text in shades())})"}
        low = format_duration(shading.low, longest=shading.high) if measure.statistic else write(shading.low)
        parts.append(html.Span([low, html.Span(className="ramp", style=ramp), write(shading.high)]))
    return parts + [html.Span([html.B(sign), label]) for sign, label in signs_in_use(cells.values())]
