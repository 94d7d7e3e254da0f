"""The command line. Each command lives in its own module and is imported only when it is needed."""

import importlib
import io
import os
import sys
from typing import Annotated

import typer

from hydrodash.messages import InputError, use_language
from hydrodash.version import VERSION

COMMANDS = (
    "serve",
    "calibrate",
    "matrix",
    "inspect",
    "storms",
    "report",
    "worker",
    "user",
    "backup",
    "restore",
)
BAD_INPUT = 2


def _show_version(wanted: bool) -> None:
    if wanted:
        print(VERSION)
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Calibrate rainfall-runoff models and map travel times between stations."""


def _build(names: tuple[str, ...]) -> typer.Typer:
    app = typer.Typer(
        callback=_root,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    for name in names:
        module = importlib.import_module(f"hydrodash.cli.{name}")
        if hasattr(module, "app"):
            app.add_typer(module.app, name=name)
        else:
            app.command(name)(module.command)
    return app


def main(arguments: list[str] | None = None) -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are small; threads only slow them
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a legacy code page must not stop the output
    arguments = sys.argv[1:] if arguments is None else arguments
    names = (arguments[0],) if arguments and arguments[0] in COMMANDS else COMMANDS
    with use_language(os.environ.get("HYDRODASH_LANGUAGE", "en")):
        try:
            _build(names)(arguments, prog_name="hydrodash")
        except InputError as error:
            print(f"hydrodash: {error}", file=sys.stderr)
            sys.exit(BAD_INPUT)
