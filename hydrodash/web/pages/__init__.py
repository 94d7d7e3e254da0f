"""The pages. Each module or package here that defines PAGE is one, at the address of its name."""

import importlib
import pkgutil
from functools import cache

from hydrodash.web.view import Page

HOME = "explore"
_ORDER = (HOME, "matrix", "compare", "storms", "outlook", "data", "runs", "present")


@cache
def find_pages() -> dict[str, Page]:
    """List the pages in the order of the header."""
    found = {}
    for module in pkgutil.iter_modules(__path__):
        if page := getattr(importlib.import_module(f"{__name__}.{module.name}"), "PAGE", None):
            found[module.name] = page
    return {name: found[name] for name in (*_ORDER, *found) if name in found}
