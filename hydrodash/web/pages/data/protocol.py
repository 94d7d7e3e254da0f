"""The messages of an upload: what assets/data.js sends, and what it gets back."""

from dataclasses import dataclass, field
from typing import IO, Any, Literal

from pydantic import BaseModel, Field

from hydrodash.records.limits import MAX_FILES

Zone = Literal["series", "layers", "project"]


class ListedFile(BaseModel):
    key: str  # The browser's own number for the file.
    name: str
    digest: str | None = None  # An earlier answer gave it, if the server has read the file.


class RowEdit(BaseModel):
    """The cells of one row of the preview that the user has corrected."""

    include: bool | None = None
    station_id: str | None = None
    name: str | None = None
    kind: str | None = None
    unit: str | None = None


class Order(BaseModel):
    """Everything that the browser holds of an upload. It is sent whole after each change."""

    zone: Zone
    files: list[ListedFile] = Field(max_length=MAX_FILES)
    project: str | None = None
    edits: dict[str, RowEdit] = {}  # by the row's key
    menus: dict[str, str] = {}  # the answers to the preview's questions
    plotted: str | None = None  # the key of the row to plot
    name: str | None = None  # of a new project
    system: str | None = None  # the coordinate system of a layer
    forget: list[str] = []  # the digests of files that were removed
    confirm: bool = False
    revision: int | None = None  # of the project, as the preview showed it


@dataclass(frozen=True)
class Upload:
    """A listed file, with its content if that was sent."""

    key: str
    name: str
    content: bytes | None  # The browser leaves it out when it hopes that this process has read it.
    digest: str
    file: IO[bytes] | None = None  # A project's zip stays on disk, and has no `content`.


@dataclass
class Reply:
    """The last line of the server's reply."""

    props: dict[str, dict[str, Any]] = field(default_factory=dict)  # by component id
    go: str | None = None  # an address to open
    digests: dict[str, str] = field(default_factory=dict)  # by file key
    shown: dict[str, Any] = field(default_factory=dict)  # the value of each menu that was drawn
    revision: int | None = None  # of the project that the answer describes
    resend: bool = False  # This process has not read the files, so the browser must send them.
