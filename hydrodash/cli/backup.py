"""`hydrodash backup`."""

from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from hydrodash.messages import _, fill


def command(file: Annotated[Path, typer.Argument(help="The file to write. It must not exist.")]) -> None:
    """Copy all projects, runs and users to one file. The server may keep running."""
    from hydrodash.config import load_config
    from hydrodash.store.backup import back_up
    from hydrodash.store.database import Database

    with closing(Database(load_config().store_url)) as database:
        back_up(database, file)
    print(fill(_("Backed up {database} to {file}."), database=str(database), file=str(file)))
