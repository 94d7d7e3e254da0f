"""Bytes to text."""

import codecs
import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass

from hydrodash.messages import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
WESTERN_PAGES = ("cp1252", "cp850", "mac_roman")
_OTHER_PAGES = ("cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp932", "gb18030", "cp949")
_WESTERN_CHARACTERS = set("áéíóúüñãõâêôàçèëîïûùäößåøæÁÉÍÓÚÜÑÃÕÂÊÔÇÄÖÅØ°º²³µª¿¡–—’“”\N{NO-BREAK SPACE}")
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_SAMPLE_BYTES = 65_536
_AS_WESTERN = "hydrodash-western"


def _as_western(error: UnicodeError) -> tuple[str, int]:
    """Decode stray bytes in UTF-8 by the Windows code page, as the editor that typed them did."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode(WESTERN_PAGES[0], errors="replace"), error.end


codecs.register_error(_AS_WESTERN, _as_western)


@dataclass(frozen=True)
class Decoded:
    text: str  # every line ends in "\n"
    encoding: str
    guessed: bool  # a code page, which no file declares


def decode(content: bytes, encoding: str | None = None) -> Decoded:
    """Decode UTF-8, UTF-16 or a code page, with any line end. A byte-order mark beats `encoding`."""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    chosen = marked or encoding or _unicode_form(content)
    page = chosen or _code_page(content)
    try:
        text = content.decode(page, errors=_AS_WESTERN if page == "utf-8" else "replace")
    except (LookupError, UnicodeError):
        raise InputError("“{encoding}” is not a known text encoding.", encoding=page) from None
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")
    sample = text[:_SAMPLE_BYTES]
    if len(_CONTROLS.findall(sample)) > 2 + len(sample) / 50:
        raise InputError("The file is neither text nor a workbook. Save it as CSV, xlsx, xls or ods.")
    if re.search("[ÃÂ][^\\x00-\\x7f]", sample):  # UTF-8 that was opened as a code page and saved again
        with suppress(UnicodeError):
            text = text.encode(WESTERN_PAGES[0]).decode("utf-8")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = unicodedata.normalize("NFC", text.replace("\x00", " "))
    return Decoded(text, page, guessed=chosen is None)


def _unicode_form(content: bytes) -> str | None:
    head = content[:4096]
    for name, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > 0.7 * len(high_bytes):
            return name
    if content.isascii():
        return "utf-8"
    # Other encodings spell valid UTF-8 only by rare chance, so a few stray bytes do not rule it out.
    text = content.decode("utf-8", errors="ignore")
    stray = len(content) - len(text.encode())
    return "utf-8" if stray <= len(text) - len(text.encode("ascii", errors="ignore")) else None


def _code_page(content: bytes) -> str:
    """Guess the code page.

    A table has too few words for statistics, so a Western page that spells plausibly comes first.
    """
    lines = (line for line in content.replace(b"\r", b"\n").split(b"\n") if not line.isascii())
    sample = b"\n".join(dict.fromkeys(lines))[:_SAMPLE_BYTES]
    best = max(WESTERN_PAGES, key=lambda page: _western_share(sample.decode(page, errors="replace")))
    if _western_share(sample.decode(best, errors="replace")) >= 0.7:
        return best
    from charset_normalizer import from_bytes

    match = from_bytes(sample, cp_isolation=[WESTERN_PAGES[0], *_OTHER_PAGES]).best()
    return match.encoding if match else WESTERN_PAGES[0]


def _western_share(text: str) -> float:
    """Return the share of non-ASCII characters that are usual, in short runs, and in a likely case."""
    runs = list(re.finditer(r"[^\x00-\x7f]+", text))
    usual = sum(
        character in _WESTERN_CHARACTERS and not (character.isupper() and text[at - 1 : at].islower())
        for run in runs
        if len(run[0]) <= 3
        for at, character in enumerate(run[0], run.start())
    )
    return usual / max(1, sum(len(run[0]) for run in runs))
