"""Every message has Spanish, and the Spanish takes the same values."""

import string
import tomllib

from hydrodash.examples import FOLDERS
from hydrodash.messages import _, fill, use_language
from tests.catalogue import PACKAGE, spanish, untranslated


def fields(template):
    return {
        (name, spec) for _text, name, spec, _how in string.Formatter().parse(template) if name is not None
    }


def forms(entry):
    """The singular and the plural, or the one form of a plain message."""
    return [entry] if isinstance(entry, str) else list(entry)


def test_every_message_is_translated():
    assert untranslated(PACKAGE) == [], "`python -m tests.catalogue` prints the entries to add to es.po"


def test_the_examples_credits_are_translated():
    for folder in FOLDERS:
        credit = tomllib.loads((folder / "project.toml").read_text("utf-8"))["credit"]
        with use_language("es"):
            assert _(credit) != credit


def test_translations_keep_the_fields_of_their_source():
    changed = [
        (source, translation)
        for entry, translated in spanish().items()
        for source, translation in zip(forms(entry), forms(translated), strict=True)
        if fields(source) != fields(translation)
    ]
    assert changed == []


def test_every_number_format_is_one_that_can_be_filled():
    specs = {spec for entry in spanish() for form in forms(entry) for _name, spec in fields(form) if spec}
    for spec in specs:
        assert "1" in fill(f"{{value:{spec}}}", value=1.0), spec
