"""The app factory."""

from typing import Any

from dash import Dash, html
from flask import Flask, has_request_context

from hydrodash.bundled import ASSETS
from hydrodash.config import MEGABYTE, Config
from hydrodash.jobs import open_queue
from hydrodash.messages import current_language
from hydrodash.web import downloads, errors, maps, services, shell
from hydrodash.web.auth.guards import install_guards
from hydrodash.web.auth.sign_in import install_sign_in
from hydrodash.web.cache import Cache
from hydrodash.web.callbacks import register_callbacks
from hydrodash.web.health import Health
from hydrodash.web.language import in_visitors_language
from hydrodash.web.navigation import url
from hydrodash.web.pages import find_pages
from hydrodash.web.pages.data import transfer
from hydrodash.web.regions import register_regions


class _Dashboard(Dash):
    def interpolate_index(self, **parts: Any) -> str:  # type: ignore[override]
        parts["favicon"] = f'<link rel="icon" href="{url("assets/icons/logo.svg")}">'
        return super().interpolate_index(**parts).replace("<html>", f'<html lang="{current_language()}">', 1)


def create_app(config: Config) -> Dash:
    """Return the dashboard. Its `server` is the Flask app, which is the WSGI entry point."""
    server: Any = Flask(__name__, static_folder=None)
    server.config["URL_PREFIX"] = config.url_prefix
    server.wsgi_app = in_visitors_language(server.wsgi_app)
    queue = open_queue(config)
    cache = Cache(
        config.cache_folder,
        config.max_cache_mb * MEGABYTE,
        lambda: [project.id for project in queue.store.projects.list()],
    )
    anyone = services.Visitor(can_edit=not config.sign_in_required)
    server.extensions["hydrodash"] = services.Services(config, queue, cache, lambda: anyone)
    install_guards(server, config)
    install_sign_in(server, server.extensions["hydrodash"])
    health = Health(queue).report
    for path in {"/healthz", f"{config.url_prefix}healthz"}:
        server.add_url_rule(path, "healthz", health)
    server.register_blueprint(shell.blueprint, url_prefix=config.url_prefix)
    server.register_blueprint(downloads.blueprint, url_prefix=config.url_prefix)
    server.register_blueprint(maps.blueprint, url_prefix=config.url_prefix)
    server.register_blueprint(transfer.blueprint, url_prefix=config.url_prefix)

    app = _Dashboard(
        __name__,
        server=server,
        assets_folder=str(ASSETS),
        url_base_pathname=config.url_prefix,
        title="Hydrodash",
        update_title=None,
        include_pages_meta=False,
        suppress_callback_exceptions=True,  # a page's components exist only while it is open
        add_log_handler=False,
        enable_mcp=False,
        on_error=errors.report,
    )
    app.layout = lambda: shell.layout() if has_request_context() else html.Div()
    find_pages()
    register_callbacks(app)
    register_regions(app)
    return app
