"""`hydrodash serve`: the dashboard and its workers."""

import gc
import logging
import signal
import socket
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hydrodash.messages import InputError, _, fill

if TYPE_CHECKING:
    from hydrodash.config import Config

Workers = Annotated[
    int | None, typer.Option(min=0, help="Worker processes. By default one for each core, at most four.")
]

log = logging.getLogger(__name__)


def command(
    folder: Annotated[Path | None, typer.Argument(help="A project folder to import and open on.")] = None,
    host: Annotated[str | None, typer.Option(help="The address to listen on. [default: 127.0.0.1]")] = None,
    port: Annotated[int | None, typer.Option(min=0, max=65535, help="[default: 8050]")] = None,
    workers: Workers = None,
    open_browser: Annotated[bool, typer.Option("--open", help="Open the dashboard in a browser.")] = False,
) -> None:
    """Run the dashboard, with workers for its calibrations."""
    from hydrodash.config import load_config

    stop_on_signals()
    config = load_config(host=host, port=port, workers=workers)
    with suppress(KeyboardInterrupt), _listen(config) as listener:
        _serve(config.model_copy(update={"port": listener.getsockname()[1]}), listener, folder, open_browser)
    log.info("stopped")


def stop_on_signals() -> None:
    """Treat a request to stop, such as `docker stop`, as Ctrl-C."""
    for name in ("SIGINT", "SIGTERM", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.default_int_handler)


def _serve(config: "Config", listener: socket.socket, folder: Path | None, open_browser: bool) -> None:
    from waitress import create_server

    from hydrodash.jobs.startup import prepare_projects, start
    from hydrodash.jobs.supervisor import Supervisor
    from hydrodash.records.folder import read_folder
    from hydrodash.web.app import create_app

    project = read_folder(folder) if folder else None
    queue = start(config)
    prepare_projects(queue)
    if folder and project:
        project_id = queue.store.projects.refresh(project, origin=str(folder.resolve()))
        config = config.model_copy(update={"start_project": project_id})
    server = create_server(create_app(config).server, sockets=[listener], **_server_options(config))
    # A full collection stops every request, and would walk all of the libraries' objects each time.
    gc.freeze()
    gc.set_threshold(20_000)
    with Supervisor(queue):
        url = f"http://{reachable_host(config)}:{config.port}{config.url_prefix}"
        print(fill(_("Hydrodash is running at {url} (Ctrl-C stops it)"), url=url), flush=True)
        if open_browser:
            threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()
        server.run()


def _listen(config: "Config") -> socket.socket:
    host = config.host.strip("[]")
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, config.port), family=family)
    except OSError as error:
        raise InputError(
            "Hydrodash cannot listen on {host}, port {port}: {reason}. Choose another with --host or --port.",
            host=config.host,
            port=config.port,
            reason=str(error.strerror).partition(" (while")[0],
        ) from None


def _server_options(config: "Config") -> dict[str, Any]:
    from hydrodash.config import MEGABYTE

    return {
        "threads": config.threads,
        "ident": "hydrodash",
        "connection_limit": 400,  # a browser holds six; Windows can watch at most 512
        # Past the app's own limits, which explain themselves. Uploads grow by a third in base64.
        "max_request_body_size": max(4 * config.max_upload_mb, config.max_unpacked_mb + 16) * MEGABYTE,
        "clear_untrusted_proxy_headers": False,  # the app decides whom to believe
    }


def reachable_host(config: "Config") -> str:
    """Tell how a URL on this machine names the server."""
    host = config.host.strip("[]")
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"[{host}]" if ":" in host else host
