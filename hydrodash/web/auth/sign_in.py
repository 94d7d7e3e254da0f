"""Sign-in. Every route is closed to a visitor without an account, unless it is named here as open."""

import hashlib
import logging
import math
import re
from datetime import timedelta
from urllib.parse import quote

import flask
from dash import html
from flask import Flask, Response, current_app, request
from flask.sessions import SecureCookieSessionInterface
from flask.typing import ResponseReturnValue
from flask_login import LoginManager, UserMixin, current_user, login_user

from hydrodash.messages import LANGUAGES, InputError, _, current_language, fill
from hydrodash.store import StoreUnavailable, User
from hydrodash.store.users import Users
from hydrodash.web import components as ui
from hydrodash.web.auth.accounts import ROLE_LABELS, TooManyAttempts, authenticate
from hydrodash.web.auth.guards import READING_METHODS, refusal
from hydrodash.web.navigation import url
from hydrodash.web.services import Services, Visitor

SESSION_LIFETIME = timedelta(days=14)
OPEN_ENDPOINTS = ("healthz", "auth.sign_in")
OPEN_ASSETS = (
    "assets/00-base.css",
    "assets/auth.css",
    "assets/icons/logo.svg",
    "assets/fonts/inter-latin-400-normal.woff2",
    "assets/fonts/inter-latin-600-normal.woff2",
)
_LONGEST_FORM_BYTES = 16_384

blueprint = flask.Blueprint("auth", __name__, template_folder="templates")
log = logging.getLogger(__name__)


class _SignedIn(UserMixin):
    def __init__(self, user: User) -> None:
        self.user = user
        self.id = user.session_token


class _Sessions(SecureCookieSessionInterface):
    def get_cookie_secure(self, app: Flask) -> bool:
        return request.is_secure  # a browser would not return a secure cookie over plain HTTP


def install_sign_in(server: Flask, services: Services) -> None:
    config, users = services.config, services.queue.store.users
    if not config.sign_in_required:
        if not config.loopback_only:
            log.warning("sign-in is off: anyone who can reach this server can change its data")
        return
    if not users.list():
        log.warning("sign-in is on and there is no account yet: run `hydrodash user add NAME`")
    secret = users.secret()
    server.config.update(
        SECRET_KEY=secret,
        # Browsers share cookies between the ports of one machine, so each database has its own name.
        SESSION_COOKIE_NAME=f"hydrodash-{hashlib.sha256(secret.encode()).hexdigest()[:8]}",
        SESSION_COOKIE_PATH=config.url_prefix,
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_REFRESH_EACH_REQUEST=False,
        PERMANENT_SESSION_LIFETIME=SESSION_LIFETIME,
    )
    server.session_interface = _Sessions()
    manager = LoginManager(server)
    manager.session_protection = None
    manager.user_loader(lambda token: (user := users.by_session_token(token)) and _SignedIn(user))
    server.register_blueprint(blueprint, url_prefix=config.url_prefix)
    server.before_request(_require_account)
    server.after_request(_keep_private)
    services.identify, services.account = _identify, _account_menu


def _users() -> Users:
    return current_app.extensions["hydrodash"].queue.store.users


def _user() -> User | None:
    return current_user.user if current_user.is_authenticated else None


def _identify() -> Visitor:
    user = _user()
    return Visitor(user.name, can_edit=user.role == "editor") if user else Visitor()


def _is_static() -> bool:
    return request.path.startswith((url("assets/"), url("_dash-component-suites/")))


def _require_account() -> ResponseReturnValue | None:
    reading = request.method in READING_METHODS
    if request.endpoint in OPEN_ENDPOINTS or (reading and request.path in map(url, OPEN_ASSETS)):
        return None
    try:
        if _user():
            return None
    except StoreUnavailable as error:  # only a signed cookie leads to the database
        return refusal(str(error), 503)
    if not reading or _is_static() or request.path.startswith(url("_")):
        return refusal(_("Sign in first."), 401)
    wanted = quote(request.path) + (f"?{request.query_string.decode('latin-1')}" if request.args else "")
    return flask.redirect(url("sign-in", next=None if wanted == url() else wanted))


def _keep_private(response: Response) -> Response:
    """Forbid caching, so that no proxy keeps an answer and Back shows no data after signing out."""
    if _is_static():
        response.cache_control.public, response.cache_control.private = False, True
    else:
        response.headers["Cache-Control"] = "no-store"
    return response


def _destination() -> str:
    """Find where the visitor was going, if that is in this app."""
    wanted = request.args.get("next", "")
    inside = wanted.startswith(url()) and re.fullmatch(r"(/[\w~-][\w.~-]*)*/?(\?[!-~]*)?", wanted, re.ASCII)
    return wanted if inside else url()


@blueprint.route("/sign-in", methods=["GET", "POST"])
def sign_in() -> ResponseReturnValue:
    if (language := request.args.get("language")) in LANGUAGES:
        response = flask.redirect(_own_address())
        response.set_cookie("language", language, timedelta(days=365), path=url(), samesite="Lax")
        return response
    try:
        if request.method == "POST":
            request.max_content_length = _LONGEST_FORM_BYTES
            name, password = request.form.get("name", ""), request.form.get("password", "")
            user = authenticate(_users(), name, password, request.remote_addr or "")
            flask.session.clear()
            flask.session.permanent = True
            login_user(_SignedIn(user))
        if _user():
            return flask.redirect(_destination(), 303)
        return _page(has_accounts=bool(_users().list()))
    except TooManyAttempts as error:
        return _page(str(error)), 429, {"Retry-After": str(math.ceil(error.wait_seconds))}
    except StoreUnavailable:  # its message names the database, which is not for strangers
        return _page(_("The server cannot use its database. Try again in a moment.")), 503
    except InputError as error:
        return _page(str(error)), 401


@blueprint.post("/sign-out")
def sign_out() -> ResponseReturnValue:
    """End all of the account's sessions, so that a copy of the cookie is of no use afterwards."""
    name = current_user.user.name
    flask.session.clear()
    try:
        _users().end_sessions(name)
    except InputError as error:
        return refusal(str(error), 503)
    log.info("signed out user=%s", name)
    return flask.redirect(url("sign-in"), 303)


def _own_address(language: str | None = None) -> str:
    return url("sign-in", next=None if _destination() == url() else _destination(), language=language)


def _page(error: str = "", has_accounts: bool = True) -> str:
    words = {
        "tagline": _("From rain to river: how much, and how soon."),
        "title": _("Sign in") if has_accounts else _("There is no account yet"),
        "name": _("User name"),
        "password": _("Password"),
        "language": _("Language"),
        "help": _("For an account or a new password, ask whoever runs this server."),
        "first": _("This server asks everyone to sign in. Make the first account where it runs:"),
        "command": fill("hydrodash user add {name}", name=_("NAME")),
        "container": _("In a container:"),
        "container_name": _("CONTAINER"),
        "again": _("Then reload this page"),
    }
    return flask.render_template(
        "sign_in.html",
        words=words,
        error=error,
        has_accounts=has_accounts,
        name=request.form.get("name", ""),
        language=current_language(),
        languages=LANGUAGES,
        address=_own_address,
        url=url,
    )


def _account_menu() -> html.Details | None:
    if (user := _user()) is None:
        return None
    panel = [
        html.Div([html.B(user.name), html.Div(_(ROLE_LABELS[user.role]), className="muted small")]),
        html.Button(_("Sign out"), type="submit", className="link-button"),
    ]
    return html.Details(
        [
            html.Summary([ui.icon("user"), html.Span(user.name)], title=_("Account")),
            html.Form(panel, action=url("sign-out"), method="POST", className="card stack"),
        ],
        id="auth-account",
        className="account",
    )
