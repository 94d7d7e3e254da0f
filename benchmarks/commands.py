"""How long commands take from a cold process, as the quickest of three runs."""

import subprocess
import sys
import time

from benchmarks.reference import REFERENCE_DATA

COMMANDS = {
    "--help": ["--help"],
    "matrix of the Aquidauana": ["matrix", REFERENCE_DATA / "basins" / "aquidauana"],
}


def seconds(arguments):
    began = time.perf_counter()
    program = [sys.executable, "-c", "from hydrodash.cli import main; main()"]
    subprocess.run([*program, *arguments], check=True, capture_output=True)
    return time.perf_counter() - began


if __name__ == "__main__":
    for name, arguments in COMMANDS.items():
        print(f"| hydrodash {name} | {min(seconds(arguments) for _run in range(3)):.2f} s |")
