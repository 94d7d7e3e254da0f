"""Compiled code runs under an account that cannot write to its home or to the installation."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.conftest import ROOT

KERNEL = """
from hydrodash.core.compiling import compiled

@compiled
def double(x):
    return 2 * x
"""
USE = """
from hydrodash.core.kernel import double
print(double(21), len(double.stats.cache_hits))
"""


@pytest.fixture
def run(tmp_path):
    """Plain files stand where numba would make its folders, because root may write to any folder."""
    for name in ("__init__.py", "version.py", "core/__init__.py", "core/compiling.py"):
        (tmp_path / "hydrodash" / name).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / "hydrodash" / name, tmp_path / "hydrodash" / name)
    (tmp_path / "hydrodash/core/kernel.py").write_text(KERNEL)
    for name in ("hydrodash/core/__pycache__", "home"):
        (tmp_path / name).touch()
    (tmp_path / "tmp").mkdir()
    usual = {k: v for k, v in os.environ.items() if not k.startswith(("NUMBA", "XDG", "HYDRODASH"))}
    usual |= {"HOME": str(tmp_path / "home"), "TMPDIR": str(tmp_path / "tmp"), "PYTHONPATH": str(tmp_path)}

    def run(first="", **variables):
        command = [sys.executable, "-c", first + USE]
        return subprocess.check_output(command, cwd=tmp_path, env=usual | variables, text=True).split()

    return run


@pytest.mark.skipif(sys.platform == "win32", reason="has no HOME")
def test_a_temporary_folder_keeps_the_code_unless_others_can_write_to_it(run, tmp_path):
    assert [run(), run()] == [["42", "0"], ["42", "1"]]
    [folder] = (tmp_path / "tmp").iterdir()
    folder.chmod(0o777)
    assert run() == ["42", "0"]  # and with no place left, it still runs


def test_code_compiled_into_a_read_only_image_is_used(run, tmp_path):
    image = str(tmp_path / "image")
    assert run(NUMBA_CACHE_DIR=image) == ["42", "0"] and not any((tmp_path / "tmp").iterdir())
    read_only = f"import os; os.access = lambda path, mode: path != {image!r}"
    assert run(read_only, NUMBA_CACHE_DIR=image) == ["42", "1"] and any((tmp_path / "tmp").iterdir())
