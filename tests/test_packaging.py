"""What pip installs, from a wheel and from a git URL, is whole and runs from any folder."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from hydrodash.config import Config
from tests.conftest import ROOT
from tests.databases import free_port
from tests.jobs.processes import Program


def package_files(folder):
    files = (folder / "hydrodash").rglob("*")
    return {file.relative_to(folder) for file in files if file.is_file() and "__pycache__" not in file.parts}


def pip(command, *arguments):
    offline = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir"]
    subprocess.run([sys.executable, "-m", "pip", command, *offline, *arguments], check=True)


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_installs_carry_assets_data_the_catalogue_and_migrations(tmp_path, monkeypatch):
    source = tmp_path / "source"
    for name in ("hydrodash", "assets", "data"):
        shutil.copytree(
            ROOT / name, source / name, symlinks=True, ignore=shutil.ignore_patterns("__pycache__")
        )
    for name in ("pyproject.toml", "setup.py", "MANIFEST.in", "requirements.txt", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, source)
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"]
    for step in (["init", "-q"], ["add", "."], ["commit", "-qm", "Test"]):
        subprocess.run([*git, *step], cwd=source, check=True)

    pip("install", "--no-compile", "--target", tmp_path / "from-git", f"git+{source.as_uri()}")
    pip("wheel", "--wheel-dir", tmp_path, source)
    pip("install", "--no-compile", "--target", tmp_path / "from-wheel", *tmp_path.glob("*.whl"))
    expected = package_files(source) | {
        Path("hydrodash", inside, file.relative_to(source / folder))
        for folder, inside in (("assets", "web/assets"), ("data", "examples"))
        for file in (source / folder).rglob("*")
        if file.is_file()
    }
    assert {file.suffix for file in expected} >= {".css", ".svg", ".csv", ".geojson", ".po", ".py"}
    assert package_files(tmp_path / "from-git") == package_files(tmp_path / "from-wheel") == expected

    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "from-wheel"))
    monkeypatch.setenv("HYDRODASH_LANGUAGE", "es")
    script = "import hydrodash.cli; print(hydrodash.__file__); hydrodash.cli.main()"
    config = Config(home=tmp_path / "home", port=free_port(), workers=0)
    with Program(config, "serve", start=(sys.executable, "-c", script), cwd=tmp_path) as server:
        sheet = re.search(r'href="/(assets/[^"?]+\.css)', server.get().decode())[1]
        assert server.get(sheet) == (source / sheet).read_bytes()
        log = server.log.read_text("utf-8", "replace")
    assert os.path.join("from-wheel", "hydrodash") in log and "funcionando en http" in log


def test_the_image_pins_every_requirement_within_its_range():
    def entries(name):
        lines = (line.partition("#")[0].strip() for line in (ROOT / name).read_text("utf-8").splitlines())
        return {canonicalize_name(each.name): each for each in map(Requirement, filter(None, lines))}

    pins = entries("requirements.lock")
    for name, wanted in entries("requirements.txt").items():
        [pin] = pins[name].specifier
        assert pin.operator == "==" and pin.version in wanted.specifier
