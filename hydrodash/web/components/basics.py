"""The small parts that every page is built from."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal

import dash_mantine_components as dmc
from dash import html

from hydrodash.analysis.results.answer import answer_of
from hydrodash.analysis.results.result import Result
from hydrodash.analysis.results.verdict import RATINGS, Rating
from hydrodash.messages import _
from hydrodash.web.navigation import url

Tone = Literal["neutral", "info", "good", "caution", "bad"]

TONE_ICONS = {"neutral": "info", "info": "info", "good": "check", "caution": "warning", "bad": "error"}
_VERDICT_TONES: dict[str, Tone] = {"good": "good", "usable": "caution", "unreliable": "bad"}


def attributes(**named: object) -> dict[str, Any]:
    """Turn `aria_label="x"` into the `aria-label` keyword that Dash wants, and likewise `data_*`."""
    return {
        name.replace("_", "-"): str(value).lower() if isinstance(value, bool) else value
        for name, value in named.items()
    }


def icon(name: str) -> html.Span:
    """Draw one of assets/icons, in the colour and size of the text around it."""
    return html.Span(className="icon", style={"maskImage": f"url({url(f'assets/icons/{name}.svg')})"})


def help_tip(text: str) -> dmc.Tooltip:
    """Draw one line of help, on hover, focus or touch."""
    return dmc.Tooltip(
        html.Span(icon("help"), className="help", tabIndex=0, role="img", **attributes(aria_label=text)),
        label=text,
        multiline=True,
        maw=320,
        fz="xs",
        withArrow=True,
        events={"hover": True, "focus": True, "touch": True},
        boxWrapperProps={"component": "span", "display": "inline-flex"},
    )


def labelled(label: Any, help: str | None) -> Any:
    """Draw a term with its help beside it."""
    return html.Span([label, help_tip(help)], className="labelled") if help else label


def card(
    *children: Any,
    title: str | None = None,
    help: str | None = None,
    actions: Sequence[Any] = (),
    **props: Any,
) -> html.Section:
    head = []
    if title:
        tools = [html.Div(list(actions), className="row")] if actions else []
        head = [html.Div([html.H2(labelled(title, help)), *tools], className="card-head")]
    return html.Section([*head, *children], className=f"card {props.pop('className', '')}", **props)


def stat(label: str, value: Any, note: Any = None, *, help: str | None = None, **props: Any) -> html.Div:
    """Draw a headline number. Put several in a Div of class "stats"."""
    return html.Div(
        [
            html.Div(labelled(label, help), className="stat-label"),
            html.Div(value, className="stat-value"),
            html.Div(note, className="stat-note"),
        ],
        className="stat",
        **props,
    )


def badge(text: str, tone: Tone = "neutral", symbol: Any = None) -> html.Span:
    return html.Span([symbol, text], className=f"badge tone-{tone}")


def rating_badge(rating: Rating, label: str | None = None) -> html.Span:
    tone = _VERDICT_TONES[rating]
    return badge(label or _(RATINGS[rating]), tone, icon(TONE_ICONS[tone]))


def time_badge(result: Result) -> html.Span:
    """Draw the verdict on a result's time, with its reasons as a tooltip."""
    answer = answer_of(result)
    return html.Span(
        rating_badge(answer.rating, answer.badge), title=" ".join(map(str, result.verdict.reasons))
    )


def alert(text: Any, tone: Tone = "caution", *extra: Any) -> html.Div:
    return html.Div(
        [icon(TONE_ICONS[tone]), html.Div(text), *extra],
        className=f"alert tone-{tone}",
        role="alert" if tone == "bad" else None,
    )


def warnings_list(notices: Iterable[object], symbol: str = "warning") -> html.Ul | None:
    """List notices, messages or strings. With none, nothing is drawn."""
    items = [html.Li([icon(symbol), html.Span(text)]) for text in dict.fromkeys(map(str, notices))]
    return html.Ul(items, className=f"notices {symbol}") if items else None


def parameter_name(name: str, meaning: str | None) -> list[Any]:
    """Return what a parameter means, above the short name that files and the command line use."""
    path = {"fast": _("Fast path"), "slow": _("Slow path")}.get(name.partition("_")[0])
    if meaning and path:
        meaning = f"{path}: {meaning[0].lower()}{meaning[1:]}"
    return [meaning, html.Div(name, className="muted small")] if meaning else [name]


def download_link(label: str, href: str) -> html.A:
    return html.A([icon("download"), label], href=href, className="link-button")


def disclosure(title: str, *children: Any, **props: Any) -> html.Details:
    """Draw a section that starts closed."""
    return html.Details([html.Summary([icon("chevron"), title]), *children], className="disclosure", **props)


def table(
    head: Sequence[Any], rows: Iterable[Sequence[Any]], *, numbers: Sequence[int] = (), **props: Any
) -> html.Div:
    """Draw a short table whose first column names the row. Columns listed in `numbers` align right."""

    def cells(row: Sequence[Any], heading: bool) -> html.Tr:
        return html.Tr(
            [
                (html.Th if heading or index == 0 else html.Td)(cell, className="number" * (index in numbers))
                for index, cell in enumerate(row)
            ]
        )

    body = [html.Thead(cells(head, True)), html.Tbody([cells(row, False) for row in rows])]
    save = html.Button(
        "CSV", className="link-button", title=_("Download this table"), **attributes(data_save_table="csv")
    )
    children = [html.Table(body, className="table"), html.Div(save, className="table-tools")]
    return html.Div(children, className="table-scroll", tabIndex=0, **props)


def delete_button(label: Any, id: Any, question: str, **props: Any) -> html.Button:
    """Make a button that acts only after the visitor has agreed to `question` in the shell's dialog."""
    return html.Button(label, id=id, className="link-button", **attributes(data_confirm=question), **props)
