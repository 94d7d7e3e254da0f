"""One line for each event, on standard error, and never a secret."""

import logging
import re
import sys
import threading
import time
import traceback
from contextlib import suppress
from typing import Any

from hydrodash.config import Config

HIDDEN = "***"
SHORT_SECRET = 6  # a shorter one is hidden only as a whole word, or no line could be read

_secrets: set[str] = set()
_plain_record = logging.getLogRecordFactory()


def start_logging(config: Config) -> None:
    """Set the format and the level, and hide the settings' secrets from every logger of this process."""
    formatter = logging.Formatter(
        "%(asctime)s %(levelname)s %(name)s[%(process)d] %(message)s", "%Y-%m-%dT%H:%M:%SZ"
    )
    formatter.converter = time.gmtime
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(formatter)
    level = logging.getLevelNamesMapping()[config.log_level.upper()]
    logging.basicConfig(level=max(level, logging.WARNING), handlers=[handler])
    logging.getLogger("hydrodash").setLevel(level)
    # Waitress warns of every request that waits for a thread, which any page load causes.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)

    hide(*config.secrets)
    # Records are cleaned as they are made, so that the handlers of another WSGI server get no secret either.
    logging.setLogRecordFactory(_clean_record)
    logging.captureWarnings(True)
    if sys.excepthook is sys.__excepthook__:
        sys.excepthook = _log_uncaught
    if threading.excepthook is threading.__excepthook__:
        threading.excepthook = lambda failure: _log_uncaught(*failure[:3])


def hide(*secrets: str) -> None:
    """Keep these out of the log from now on."""
    _secrets.update(filter(None, secrets))


def without_secrets(text: str) -> str:
    for secret in sorted(_secrets, key=len, reverse=True):
        if len(secret) < SHORT_SECRET:
            text = re.sub(rf"(?<![^\W_]){re.escape(secret)}(?![^\W_])", HIDDEN, text)
        else:
            text = text.replace(secret, HIDDEN)
    return text


def _clean_record(*arguments: Any, **options: Any) -> logging.LogRecord:
    record = _plain_record(*arguments, **options)
    with suppress(TypeError, ValueError, KeyError):  # the handler reports a format that does not fit
        if (clean := without_secrets(message := record.getMessage())) != message:
            record.msg, record.args = clean, ()
    if record.exc_info and record.exc_info[1]:
        text = "".join(traceback.format_exception(*record.exc_info)).rstrip()
        if (clean := without_secrets(text)) != text:
            record.exc_info, record.exc_text = None, clean
    return record


def _log_uncaught(*failure: Any) -> None:
    if not issubclass(failure[0], SystemExit | KeyboardInterrupt):
        logging.getLogger("hydrodash").critical("uncaught error", exc_info=failure)
