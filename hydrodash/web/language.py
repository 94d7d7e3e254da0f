"""Each visitor's language: their own choice, kept in a cookie, or else their browser's."""

from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from dash import html
from werkzeug import Request

from hydrodash.messages import LANGUAGES, _, current_language, use_language
from hydrodash.web.components.basics import attributes
from hydrodash.web.navigation import url


def in_visitors_language(app: WSGIApplication) -> WSGIApplication:
    def serve(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        request = Request(environ, populate_request=False, shallow=True)
        wanted = [request.cookies.get("language", ""), *request.accept_languages.values()]
        codes = (tag.lower().partition("-")[0] for tag in wanted)
        with use_language(next((code for code in codes if code in LANGUAGES), "en")):
            return app(environ, start_response)

    return serve


def language_switch() -> html.Div:
    buttons = [
        html.Button(
            code.upper(),
            lang=code,
            title=name,
            **attributes(
                aria_label=name,
                aria_pressed=code == current_language(),
                data_language=code,
                data_cookie_path=url(),
            ),
        )
        for code, name in LANGUAGES.items()
    ]
    return html.Div(buttons, className="languages", role="group", **attributes(aria_label=_("Language")))
