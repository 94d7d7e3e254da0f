"""The one build step that pyproject.toml cannot state: copying assets/ and data/ into the package."""

from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

FOLDERS = {"assets": "hydrodash/web/assets", "data": "hydrodash/examples"}


class BuildWithFolders(build_py):
    def run(self) -> None:
        super().run()
        if not self.editable_mode:
            for source, target in FOLDERS.items():
                self.copy_tree(source, str(Path(self.build_lib, target)))


setup(cmdclass={"build_py": BuildWithFolders})
