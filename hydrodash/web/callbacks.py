"""Dash's callback decorators, kept in a list so that every app that `create_app` makes gets them all."""

from collections.abc import Callable
from typing import Any, TypeVar

from dash import Dash

Function = TypeVar("Function", bound=Callable[..., Any])

_registrations: list[Callable[[Dash], object]] = []


def callback(*dependencies: Any, **options: Any) -> Callable[[Function], Function]:
    def keep(function: Function) -> Function:
        _registrations.append(lambda app: app.callback(*dependencies, **options)(function))
        return function

    return keep


def clientside_callback(function: Any, *dependencies: Any, **options: Any) -> None:
    _registrations.append(lambda app: app.clientside_callback(function, *dependencies, **options))


def register_callbacks(app: Dash) -> None:
    for register in _registrations:
        register(app)
