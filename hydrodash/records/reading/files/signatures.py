"""Formats are told by their first bytes, so that one which is not read can be named."""

import re
from dataclasses import dataclass
from typing import Literal

from hydrodash.messages import InputError

_UNREAD = {
    "GRIB": rb"GRIB..[\x00-\xff][\x01\x02]",
    "HDF4": rb"\x0e\x03\x13\x01",
    "HEC-DSS": rb"ZDSS",
    "SQLite": rb"SQLite format 3\x00",
    "Microsoft Access": rb"....Standard (Jet|ACE) DB",
    "MATLAB": rb"MATLAB \d\.\d MAT-file",
    "R data": rb"RD[XAB][23]\n|X\n\x00\x00\x00[\x02\x03]",
    "Arrow (Feather)": rb"ARROW1\x00|FEA1",
    "NumPy": rb"\x93NUMPY",
    "Python pickle": rb"\x80[\x02-\x05][\x95c}\]]",
    "SPSS": rb"\$FL[23]@",
    "Stata": rb"<stata_dta>",
    "dBase": rb"[\x03\x30\x83].[\x01-\x0c][\x01-\x1f]...\x00",
    "Shapefile": rb"\x00\x00\x27\x0a\x00",
    "TIFF": rb"II[*+]\x00|MM\x00[*+]",
    "PNG": rb"\x89PNG",
    "JPEG": rb"\xff\xd8\xff",
    "RTF": rb"\{\\rtf",
}
_UNREAD_ARCHIVES = {
    "7z": rb"7z\xbc\xaf",
    "RAR": rb"Rar!\x1a",
    "bzip2": rb"BZh\d1AY",
    "xz": rb"\xfd7zXZ",
    "Zstandard": rb"\x28\xb5\x2f\xfd",
    "tar": rb".{257}ustar[\x00 ]",
}


@dataclass(frozen=True)
class Binary:
    """The content of a file that a library opens."""

    format: Literal["NetCDF", "Parquet"]
    content: bytes


def binary_of(content: bytes) -> Binary | None:
    """Recognise NetCDF and Parquet, and refuse by name the binary formats that are not read."""
    if re.match(rb"CDF[\x01\x02\x05]|\x89HDF", content):
        return Binary("NetCDF", content)
    if re.match(rb"PAR1[\x00-\x1f]", content) and not re.match(rb"PAR1[\t\r\n]", content):
        return Binary("Parquet", content)
    if content.startswith(b"%PDF"):
        raise InputError("The file is a PDF. Copy its table into a spreadsheet, and import that.")
    for name, signature in _UNREAD.items():
        if re.match(signature, content, re.DOTALL):
            raise unread_format(name)
    for name, signature in _UNREAD_ARCHIVES.items():
        if re.match(signature, content, re.DOTALL):
            raise InputError("The file is packed as {format}. Unpack it, and import its files.", format=name)
    return None


def refuse_markup(text: str) -> None:
    """Name XML and web pages, for text that holds no table."""
    head = text[:5000].lstrip()
    if re.match(r"(?i)<(!doctype html|html)", head):
        raise InputError("The file is a web page with no table. The download may have failed.")
    if re.match(r"<\?xml|<[\w:]+ [^>]*xmlns", head):
        raise unread_format("WaterML" if "waterml" in head.lower() else "XML")


def unread_format(name: str) -> InputError:
    return InputError("The file is in {format} format, which is not read. Export it as CSV.", format=name)


def missing_library(name: str) -> InputError:
    return InputError(
        'Reading {format} needs the extra “formats”. Install it with: pip install "hydrodash[formats]"',
        format=name,
    )


def damaged(name: str) -> InputError:
    return InputError("The {format} file is damaged or cut short.", format=name)
