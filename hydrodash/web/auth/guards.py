"""Refusals that hold with or without sign-in, so that a page on another site cannot use this server."""

import ipaddress
import logging
import re
import socket
from urllib.parse import urlsplit

from flask import Flask, Response, request

from hydrodash.config import Config
from hydrodash.messages import _, fill
from hydrodash.web.auth.proxies import behind_proxies

READING_METHODS = ("GET", "HEAD")
_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9_.-]+?)\.?)(?::\d{1,5})?")
_HEADERS = {
    "Content-Security-Policy": "frame-ancestors 'none'; base-uri 'none'; form-action 'self'",
    "X-Frame-Options": "DENY",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "strict-origin-when-cross-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
}

log = logging.getLogger(__name__)


def install_guards(server: Flask, config: Config) -> None:
    server.wsgi_app = behind_proxies(server.wsgi_app, config)  # type: ignore[method-assign, assignment]

    @server.before_request
    def refuse_strangers() -> Response | None:
        host = request.headers.get("Host", "").lower()
        if not is_expected_host(host, config):
            log.warning("refused unexpected host=%.80r", host)
            text = _("This server does not answer to the name “{host}”. Add it to HYDRODASH_ALLOWED_HOSTS.")
            return refusal(fill(text, host=host[:80]), 400)
        if _is_cross_site():
            log.warning("refused cross-site request path=%.80r origin=%.80r", request.path, request.origin)
            return refusal(_("Requests from other sites are refused."), 403)
        return None

    @server.after_request
    def protect(response: Response) -> Response:
        for name, value in _HEADERS.items():
            response.headers.setdefault(name, value)
        return response


def refusal(text: str, status: int) -> Response:
    return Response(text, status, mimetype="text/plain")


def is_expected_host(host: str, config: Config) -> bool:
    """Check the Host header.

    Anyone can point a name of their own at this machine, and their page would count as this site.
    """
    if (name := _name_in(host)) is None:
        return False
    listed = [_name_in(entry) or entry for entry in config.allowed_hosts]
    if "*" in listed or name in ("localhost", config.host.lower(), *listed):
        return True
    shared = config.sign_in_required or not config.loopback_only
    try:
        return ipaddress.ip_address(name).is_loopback or shared
    except ValueError:
        return shared and name == socket.gethostname().lower()


def _name_in(host: str) -> str | None:
    match = _HOST.fullmatch(host)
    return match and (match[1] or match[2])


def _is_cross_site() -> bool:
    """Tell whether another site sent the request, by headers that pages cannot forge.

    Following a link is allowed.
    """
    reading = request.method in READING_METHODS
    if site := request.headers.get("Sec-Fetch-Site"):
        followed_link = reading and request.headers.get("Sec-Fetch-Dest") == "document"
        return site not in ("same-origin", "none") and not followed_link
    # Over plain HTTP to another machine, browsers send only these two.
    source = request.origin or (None if reading else request.referrer)
    try:
        return source is not None and urlsplit(source).netloc.lower() != request.host.lower()
    except ValueError:
        return True
