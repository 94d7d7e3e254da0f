"""Find text that has no Spanish. Run `python -m tests.catalogue PATH...` to print the entries to add."""

import sys
from pathlib import Path

from babel.messages import Catalog, extract, pofile

PACKAGE = Path(__file__).parent.parent / "hydrodash"
KEYWORDS = {"_": None, "N_": None, "ngettext": (1, 2), "Message": None, "InputError": None, "Notice": (2,)}


def marked_text(*paths):
    """Each message id in the source; a pair of them for a plural."""
    found = {}
    for path in paths:
        for file in [path] if path.is_file() else sorted(path.rglob("*.py")):
            for _line, text, *_rest in extract.extract_from_file("python", file, KEYWORDS):
                found[text] = None
    return list(found)


def spanish():
    with (PACKAGE / "messages" / "es.po").open("rb") as file:
        return {entry.id: entry.string for entry in pofile.read_po(file) if entry.id}


def untranslated(*paths):
    known = {text for text, string in spanish().items() if string and all(string)}
    return [text for text in marked_text(*paths) if text not in known]


if __name__ == "__main__":
    missing = Catalog(locale="es")
    for text in untranslated(*map(Path, sys.argv[1:] or [PACKAGE])):
        missing.add(text).flags.clear()
    pofile.write_po(sys.stdout.buffer, missing, width=0, omit_header=True)
