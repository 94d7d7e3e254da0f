"""`python app.py` runs the dashboard with its workers, as `hydrodash serve` does.

Another WSGI server can load `app:server`; run `hydrodash worker` beside it.
"""

import sys

if __name__ == "__main__":
    from hydrodash.cli import main

    main(["serve", *sys.argv[1:]])
else:
    from hydrodash.config import load_config
    from hydrodash.jobs.startup import add_examples, start
    from hydrodash.web.app import create_app

    config = load_config()
    add_examples(start(config))
    app = create_app(config)
    server = app.server
