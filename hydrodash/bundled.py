"""Where the web assets and the examples are: inside an installed package, or at the top of a clone."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
# setup.py copies both folders into the package when it is built.
_IS_INSTALLED = (_PACKAGE / "web" / "assets").is_dir()

ASSETS = _PACKAGE / "web" / "assets" if _IS_INSTALLED else _PACKAGE.parent / "assets"
EXAMPLES = _PACKAGE / "examples" if _IS_INSTALLED else _PACKAGE.parent / "data"
