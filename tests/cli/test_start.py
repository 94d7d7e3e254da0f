"""Asking for help, or importing the package, loads none of the libraries that take seconds."""

import subprocess
import sys

import pytest

from hydrodash.cli import COMMANDS, main

SLOW = {"numpy", "pandas", "scipy", "numba", "plotly", "dash", "sqlalchemy"}
PROGRAM = """
import atexit, sys, hydrodash.cli
atexit.register(lambda: print(*sys.modules))
hydrodash.cli.main()
"""


@pytest.mark.parametrize("arguments", [["--help"], ["--version"], [], ["calibrat"]])
def test_no_slow_library_is_loaded(arguments):
    ended = subprocess.run([sys.executable, "-c", PROGRAM, *arguments], capture_output=True, text=True)
    loaded = set(ended.stdout.splitlines()[-1].split())
    assert "typer" in loaded and not loaded & SLOW


@pytest.mark.parametrize("name", COMMANDS)
def test_each_listed_command_loads_with_its_own_arguments(name, capsys):
    with pytest.raises(SystemExit) as stopped:
        main([name, "--help"])
    shown = capsys.readouterr().out
    assert stopped.value.code == 0 and f"hydrodash {name}" in shown
    assert "Arguments:" in shown or "Commands:" in shown or shown.count("\n  --") > 1
