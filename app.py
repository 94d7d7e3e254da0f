"""`python app.py` runs the dashboard with its workers, as `hydrodash serve` does.

Another WSGI server can load `app:server`; run `hydrodash worker` beside it.
"""

import sys

if __name__ == "__main__":
    from hydrodash.cli import main

    main(["serve", *sys.argv[1:]])
else:
    from hydrodash.config import load_config
    from hydrodash.jobs.startup import prepare_projects, start, warn_of_unused
    from hydrodash.web.app import create_app

    config = load_config()
    prepare_projects(start(config))
    warn_of_unused(config, "port", "threads", reason="the WSGI server has its own setting")
    warn_of_unused(config, "workers", reason="run `hydrodash worker` beside the WSGI server")
    app = create_app(config)
    server = app.server
