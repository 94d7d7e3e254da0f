"""Believing the X-Forwarded-* headers of the trusted proxies, and of nobody else."""

import ipaddress
import logging
from collections.abc import Iterable
from functools import lru_cache
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from waitress.proxy_headers import proxy_headers_middleware

from hydrodash.config import Config

HEADERS = {"x-forwarded-for", "x-forwarded-host", "x-forwarded-proto"}

log = logging.getLogger(__name__)


def behind_proxies(app: WSGIApplication, config: Config) -> WSGIApplication:
    """Trust forwarded headers from the proxies' ranges.

    Waitress reads them, but it can only trust one address.
    """
    believing = proxy_headers_middleware(app, trusted_proxy="*", trusted_proxy_headers=HEADERS)
    doubting = proxy_headers_middleware(app)
    networks = config.trusted_networks

    @lru_cache(maxsize=64)
    def warn_once(peer: str) -> None:
        log.warning("X-Forwarded-* headers are ignored: HYDRODASH_TRUSTED_PROXY lacks address=%s", peer)

    def is_trusted(peer: str) -> bool:
        try:
            address = ipaddress.ip_address(peer)
        except ValueError:  # a Unix socket has no address
            return False
        return any((getattr(address, "ipv4_mapped", None) or address) in network for network in networks)

    def route(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        peer = environ.setdefault("REMOTE_ADDR", "")
        if config.trusted_proxy == "*" or is_trusted(peer):
            return believing(environ, start_response)
        if "HTTP_X_FORWARDED_PROTO" in environ:
            warn_once(peer)
        return doubting(environ, start_response)

    return route
