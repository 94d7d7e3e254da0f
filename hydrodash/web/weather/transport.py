"""One request to a weather service, bounded in time and size, with each failure in plain words."""

import json
import logging
import threading
import time
import urllib.request
from collections.abc import Collection
from contextlib import suppress
from http import HTTPStatus
from http.client import HTTPException, IncompleteRead
from typing import Any
from urllib.error import HTTPError

from hydrodash.config import MEGABYTE
from hydrodash.logs import HIDDEN
from hydrodash.messages import InputError
from hydrodash.version import VERSION

TIMEOUT_SECONDS = 45.0  # under the minute after which proxies usually give up on a page
LARGEST_REPLY_BYTES = 10 * MEGABYTE  # 85 years of three variables take under 1 MB
LONGEST_REASON = 200

log = logging.getLogger(__name__)

# A request holds one of the threads that serve pages, so a slow service must not take them all.
_turns = threading.BoundedSemaphore(2)


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """The position and the key go only to the service that the page names."""

    def redirect_request(self, *arguments: Any) -> None:
        return None


def fetch(service: str, url: str, secrets: Collection[str]) -> bytes:
    """Return the body of the reply.

    An InputError says why there is none, and quotes none of the `secrets`.
    """
    if not _turns.acquire(blocking=False):
        raise InputError("Other requests for weather are under way. Try again in a minute.")
    try:
        status, body = _exchange(url)
    except (OSError, HTTPException) as error:
        cause = getattr(error, "reason", None) or error
        reason = _plain(str(getattr(cause, "strerror", None) or cause), secrets)
        log.warning("weather not fetched service=%r: %s", service, reason)
        if isinstance(cause, TimeoutError):
            raise InputError(
                "{service} did not answer within {seconds:.0f} s. Try again later, or ask for fewer years.",
                service=service,
                seconds=TIMEOUT_SECONDS,
            ) from None
        if isinstance(error, HTTPException):
            raise InputError("The reply of {service} broke off. Try again.", service=service) from None
        raise InputError(
            "This server cannot reach {service} ({reason}). It may have no access to the internet.",
            service=service,
            reason=reason,
        ) from None
    finally:
        _turns.release()
    log.info("weather service=%r status=%d bytes=%d", service, status, len(body))
    if status >= HTTPStatus.MULTIPLE_CHOICES:
        raise _refusal(service, status, _plain(_stated_reason(body), secrets) or f"HTTP {status}")
    if len(body) > LARGEST_REPLY_BYTES:
        raise InputError("The reply of {service} is too large to be daily weather.", service=service)
    return body


def _exchange(url: str) -> tuple[int, bytes]:
    """Return the status and the body, which is cut off once it is too large."""
    deadline = time.monotonic() + TIMEOUT_SECONDS
    request = urllib.request.Request(url, headers={"User-Agent": f"Hydrodash/{VERSION}"})
    try:
        reply = urllib.request.build_opener(_NoRedirects).open(request, timeout=TIMEOUT_SECONDS)
    except HTTPError as refusal:
        reply = refusal
    body = bytearray()
    with reply:
        while part := reply.read1(MEGABYTE):
            body += part
            if len(body) > LARGEST_REPLY_BYTES:
                return reply.status, bytes(body)
            if time.monotonic() > deadline:  # the socket's own time-out starts again with each byte
                raise TimeoutError("the reply is too slow")
        if reply.length:
            raise IncompleteRead(b"", reply.length)
    return reply.status, bytes(body)


def _refusal(service: str, status: int, reason: str) -> InputError:
    facts = {"service": service, "reason": reason}
    if status == HTTPStatus.TOO_MANY_REQUESTS:
        return InputError(
            "{service} has had too many requests from this server ({reason}). Try again later.", **facts
        )
    if status >= HTTPStatus.INTERNAL_SERVER_ERROR:
        return InputError("{service} has a fault of its own ({reason}). Try again later.", **facts)
    return InputError("{service} refused the request ({reason}).", **facts)


def _stated_reason(body: bytes) -> str:
    """Return the explanation in an error's JSON, under any key that these services and gateways use."""
    with suppress(ValueError, AttributeError, RecursionError):
        reply = json.loads(body)
        for key in ("reason", "messages", "detail", "message"):
            if found := reply.get(key):
                items = found if isinstance(found, list) else [found]
                return " ".join(
                    str(item.get("msg", "") if isinstance(item, dict) else item) for item in items
                )
    return ""


def _plain(reason: str, secrets: Collection[str]) -> str:
    for secret in sorted(secrets, key=len, reverse=True):
        reason = reason.replace(secret, HIDDEN)
    return " ".join(reason.split())[:LONGEST_REASON].rstrip(".")
