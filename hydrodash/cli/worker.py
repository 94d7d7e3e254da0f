"""`hydrodash worker`: workers without the dashboard."""

import time
from contextlib import suppress

from hydrodash.cli.serve import Workers, stop_on_signals
from hydrodash.messages import InputError


def command(workers: Workers = None) -> None:
    """Run calibrations for a dashboard. On another machine, set HYDRODASH_DATABASE_URL."""
    from hydrodash.config import load_config
    from hydrodash.jobs.startup import start
    from hydrodash.jobs.supervisor import Supervisor

    stop_on_signals()
    config = load_config(workers=workers)
    if config.workers == 0:
        raise InputError("There would be no worker. Set --workers or HYDRODASH_WORKERS to 1 or more.")
    with suppress(KeyboardInterrupt), Supervisor(start(config)):
        while True:
            time.sleep(60)
