"""Calibrate rainfall-runoff models and measure travel times between stations.

The names in `__all__` are the public interface. They load on first use, so importing the package is quick.
"""

import importlib
from typing import TYPE_CHECKING, Any

from hydrodash.version import VERSION as __version__

if TYPE_CHECKING:
    from hydrodash.analysis.api import calibrate, example, matrix, read
    from hydrodash.analysis.fitting.simulator import calibrate_simulator
    from hydrodash.analysis.results.result import Result
    from hydrodash.analysis.results.saving import load
    from hydrodash.messages import InputError

__all__ = [
    "InputError",
    "Result",
    "__version__",
    "calibrate",
    "calibrate_simulator",
    "example",
    "load",
    "matrix",
    "read",
]

_HOMES = {
    "calibrate": "analysis.api",
    "calibrate_simulator": "analysis.fitting.simulator",
    "example": "analysis.api",
    "matrix": "analysis.api",
    "read": "analysis.api",
    "load": "analysis.results.saving",
    "Result": "analysis.results.result",
    "InputError": "messages",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'hydrodash' has no attribute {name!r}")
    return getattr(importlib.import_module(f"hydrodash.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
