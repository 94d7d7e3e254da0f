"""Typed component ids, so that a misspelt one is an error before the page is opened."""

from enum import StrEnum
from typing import Any, Self


class MemberId(dict[str, Any]):
    """The id of one component of a family. Dash wants a dict; a region's changes need it as a key."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(tuple(self.items()))


class Ids(StrEnum):
    """In `class RunsId(Ids)`, the member `NEXT_PAGE = auto()` is the string "runs-next-page"."""

    def __new__(cls, name: str) -> Self:
        value = f"{cls.__name__.removesuffix('Id')}-{name}".lower().replace("_", "-")
        member = str.__new__(cls, value)
        member._value_ = value
        return member

    def of(self, name: Any) -> MemberId:
        """Return one of a family of components, such as a button in each row; or `ALL` of them."""
        return MemberId({self.value: name})
