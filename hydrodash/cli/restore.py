"""`hydrodash restore`."""

from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from hydrodash.messages import InputError, _, fill


def command(
    file: Annotated[Path, typer.Argument(help="A file from `hydrodash backup`.")],
    replace: Annotated[
        bool, typer.Option("--replace", help="Discard the projects, runs and users that are there now.")
    ] = False,
) -> None:
    """Bring back the projects, runs and users of a backup. The server may keep running."""
    from hydrodash.config import load_config
    from hydrodash.store.backup import holds_anything, restore
    from hydrodash.store.database import Database

    with closing(Database(load_config().store_url)) as database:
        if holds_anything(database) and not replace:
            raise InputError(
                "{database} holds projects or users, which would be lost. Add --replace to go ahead.",
                database=str(database),
            )
        restore(database, file)
    print(fill(_("Restored {database} from {file}."), database=str(database), file=str(file)))
