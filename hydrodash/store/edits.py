"""How two editors' changes to one thing are both kept.

A form sends the values that it showed along with those that it holds now. Only the fields that the editor
changed are written, so a colleague's change to any other field stays. This is a three-way merge.
"""

from collections.abc import Mapping
from typing import Any

from hydrodash.messages import N_, InputError


class EditConflict(InputError):
    """Two editors gave one field different values. Nothing of the later change was saved."""

    def __init__(self) -> None:
        super().__init__(
            N_(
                "Someone else has changed this since you opened it, so your change was not saved. "
                "Reload the page to see theirs."
            )
        )


def merged(
    stored: Mapping[str, Any], typed: Mapping[str, Any], seen: Mapping[str, Any] | None
) -> dict[str, Any]:
    """`stored` with the fields in which `typed` differs from `seen`. Without `seen`, with all of them."""
    values = dict(stored)
    for name, value in typed.items():
        if seen is not None:
            if value == seen.get(name):
                continue
            if stored.get(name) not in (seen.get(name), value):
                raise EditConflict
        values[name] = value
    return values
