"""`python -m hydrodash.cli.health` exits 0 if this machine's dashboard answers /healthz. For containers."""

import http.client
import sys

from hydrodash.cli.serve import reachable_host
from hydrodash.config import load_config


def main() -> None:
    config = load_config()
    connection = http.client.HTTPConnection(f"{reachable_host(config)}:{config.port}", timeout=8)
    try:
        connection.request("GET", f"{config.url_prefix}healthz")
        status = connection.getresponse().status
    except OSError as error:
        sys.exit(str(error))
    sys.exit(0 if status == 200 else f"status {status}")


if __name__ == "__main__":
    main()
