"""What every server and worker does first."""

import logging

from hydrodash.config import PREFIX, Config, unknown_variables
from hydrodash.jobs.queue import Queue, open_queue
from hydrodash.logs import start_logging
from hydrodash.messages import InputError
from hydrodash.records.project import Project
from hydrodash.version import VERSION

log = logging.getLogger(__name__)


def start(config: Config) -> Queue:
    """Begin logging, then open the database and migrate it."""
    start_logging(config)
    for name in unknown_variables():
        log.warning("%s is not a setting and is ignored", name)
    queue = open_queue(config)
    log.info("hydrodash %s database=%s", VERSION, queue.store.database)
    return queue


def warn_of_unused(config: Config, *names: str, reason: str) -> None:
    """Log each of these settings that was given, but has no effect in this process."""
    for name in sorted(config.model_fields_set.intersection(names)):
        log.warning("%s%s is ignored: %s", PREFIX, name.upper(), reason)


def prepare_projects(queue: Queue) -> None:
    """Do what a dashboard does before it serves."""
    _add_examples(queue)
    if queue.config.start_project and not queue.store.projects.get(queue.config.start_project):
        ids = ", ".join(project.id for project in queue.store.projects.list())
        warn_of_unused(queue.config, "start_project", reason=f"no project has that id. The ids are: {ids}")


def _add_examples(queue: Queue) -> None:
    """Store the bundled projects and queue the matrix of the first, on the first start only."""
    if not queue.config.examples or not (added := queue.store.projects.add_examples(_load_examples)):
        return
    from hydrodash.analysis.request.matrix import matrix_requests
    from hydrodash.analysis.request.options import make_settings

    try:
        queue.submit_many(added[0], matrix_requests(queue.store.projects.load(added[0]), make_settings()))
    except InputError as error:
        log.warning("the example's matrix was not queued: %s", error)


def _load_examples() -> list[Project]:
    from hydrodash.examples import load_examples

    return load_examples()
