"""Damaged files give the right values, a notice or a refusal: never a crash or a silent misreading."""

from contextlib import suppress
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hydrodash.messages import InputError
from tests.records.reading.forms import codes, read
from tests.records.reading.test_agencies import FILES
from tests.records.reading.test_forms import FORMS, GRIDS

WRITERS = FORMS | GRIDS | {name: write for name, (write, *_) in FILES.items()}
TEXTS = ["plain", "decimal commas", "spaces", "year month day", "long by date", "yearbook", "month per row"]
TEXTS += ["quoted decimal commas", "titles and totals", "dates as 05/05/1983", "USGS", "GHCN", "ANA", "GRDC"]
SCRAPS = st.sampled_from([*'",;\t\n -/.:#09(\x00é', "1e999", "31/02/1983", "Total", "Fecha", "9" * 30, "ENE"])


@cache
def clean(name):
    content = WRITERS[name]()
    content = content.encode() if isinstance(content, str) else content
    return content, read(content)


def check_sound(reading):
    for found in reading.series:
        assert found.values.index.is_monotonic_increasing
        assert found.values.index.is_unique
        assert len(found.values)
        assert np.isfinite(found.values).all()
    assert len({found.name for found in reading.series}) == len(reading.series)
    assert all(str(notice) for notice in reading.notices)


@settings(max_examples=120)
@given(
    name=st.sampled_from(sorted(set(WRITERS) - {"ods"})),
    edits=st.lists(st.tuples(st.floats(0, 1), st.integers(0, 40), SCRAPS), min_size=1, max_size=6),
    length=st.floats(0, 3),
)
def test_any_damage_is_read_or_refused(name, edits, length):
    content = bytearray(clean(name)[0])
    for where, removed, scrap in edits:
        at = int(where**4 * len(content))  # most often among the headings
        content[at : at + removed] = scrap.encode()
    with suppress(InputError):
        check_sound(read(bytes(content[: int(length * len(content))])))


@given(
    st.lists(
        st.lists(SCRAPS | st.sampled_from(["2020-01-01", "1983", "5", "12:00", "Mes"]), max_size=6),
        max_size=9,
    )
)
def test_any_table_is_read_or_refused(rows):
    with suppress(InputError):
        check_sound(read("\n".join(map(",".join, rows))))


@pytest.mark.parametrize("name", TEXTS)
def test_garbled_digits_never_pass_in_silence(name):
    """A digit that turns into a letter, a quote or a byte of no encoding cannot leave a valid file."""
    content, expected = clean(name)
    random = np.random.default_rng(len(content))
    digits = [at for at, byte in enumerate(content) if chr(byte).isdigit() and at > len(content) / 10]
    for at in random.choice(digits, 8):
        scrap = random.choice([b"O", b"l", b"?", b'"x', b"\xff"])
        reading = read(content[:at] + scrap + content[at + 1 :])
        if codes(reading) <= codes(expected) and len(reading.series) == len(expected.series):
            for found, original in zip(reading.series, expected.series, strict=True):
                assert found.values.equals(original.values), content[at - 30 : at] + scrap


@settings(max_examples=25)
@given(name=st.sampled_from(["plain", "decimal commas", "year month day", "USGS"]), seed=st.integers(0, 99))
def test_lost_and_repeated_lines_leave_the_other_values_alone(name, seed):
    content, expected = clean(name)
    lines = content.splitlines()
    picked = np.random.default_rng(seed).integers(3, len(lines), 300)
    reading = read(b"\n".join([*lines[:3], *(lines[at] for at in picked)]))
    for found, original in zip(reading.series, expected.series, strict=True):
        assert len(found.values) > 200
        assert found.values.equals(original.values[found.values.index])
