"""The command line. Each command lives in its own module and is imported only when it is needed."""

import importlib
import io
import os
import re
import sys
from typing import Annotated

import typer

from hydrodash.messages import LANGUAGES, InputError, use_language
from hydrodash.version import VERSION

# `hydrodash --help` shows these summaries, and so need not load the numerics.
COMMANDS = {
    "serve": "Run the dashboard, with workers for its calibrations.",
    "calibrate": "Calibrate one pair of stations.",
    "matrix": "Calibrate every rain gauge against every flow gauge.",
    "simulate": "Apply a fit to all of the rain, or fill the gaps of a flow record.",
    "outlook": "Give the flow of the coming days and months, against demand.",
    "inspect": "Show the series that a file holds, and how it was understood.",
    "storms": "Derive a unit hydrograph, losses and corrections from storms.",
    "report": "Write a briefing on a project, or on one pair.",
    "worker": "Run calibrations for a dashboard.",
    "user": "Manage accounts.",
    "backup": "Copy all projects, runs and users to one file.",
    "restore": "Bring back the projects, runs and users of a backup.",
}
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


def _build(wanted: str | None) -> typer.Typer:
    """Return the program, in which only the wanted command is loaded. The others are just listed."""
    app = typer.Typer(
        callback=_root,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    for name, summary in COMMANDS.items():
        if name != wanted:
            app.command(name, help=summary)(lambda: None)
            continue
        module = importlib.import_module(f"hydrodash.cli.{name}")
        if hasattr(module, "app"):
            app.add_typer(module.app, name=name)
        else:
            app.command(name)(module.command)
    return app


def _language() -> str:
    """Return the language that HYDRODASH_LANGUAGE names, as a code or as a locale such as es_CR.UTF-8."""
    given = os.environ.get("HYDRODASH_LANGUAGE") or "en"
    code = re.split(r"[-_.]", given.strip().lower())[0]
    if code not in LANGUAGES:
        print(f"hydrodash: HYDRODASH_LANGUAGE is ignored: use {' or '.join(LANGUAGES)}.", file=sys.stderr)
    return code


def main(arguments: list[str] | None = None) -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are small; threads only slow them
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a legacy code page must not stop the output
    arguments = sys.argv[1:] if arguments is None else arguments
    wanted = next((word for word in arguments if not word.startswith("-")), None)
    with use_language(_language()):
        try:
            _build(wanted)(arguments, prog_name="hydrodash")
        except InputError as error:
            print(f"hydrodash: {error}", file=sys.stderr)
            sys.exit(BAD_INPUT)
