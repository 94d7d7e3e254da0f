"""One line for each event, on standard error."""

import logging
import sys
import time


def start_logging(level: str) -> None:
    formatter = logging.Formatter(
        "%(asctime)s %(levelname)s %(name)s[%(process)d] %(message)s", "%Y-%m-%dT%H:%M:%SZ"
    )
    formatter.converter = time.gmtime
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(formatter)
    logging.basicConfig(level=logging.WARNING, handlers=[handler])
    logging.getLogger("hydrodash").setLevel(level.upper())
    # Waitress warns of every request that waits for a thread, which any page load causes.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
