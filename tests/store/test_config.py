import re

import pytest

from hydrodash.config import Config, load_config, unknown_variables
from hydrodash.messages import InputError
from tests.conftest import ROOT


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("PORT", "eighty"),
        ("AUTH", "maybe"),
        ("WORKERS", "-1"),
        ("MAX_JOB_SECONDS", "nan"),
        ("URL_PREFIX", "/a/../b"),
        ("URL_PREFIX", "https://example.org/a"),
        ("DATABASE_URL", "mysql://me:s3cret@host/name"),
        ("DATABASE_URL", "sqlite:///:memory:"),
    ],
)
def test_a_bad_setting_is_named(monkeypatch, name, value):
    monkeypatch.setenv(f"HYDRODASH_{name}", value)
    with pytest.raises(InputError, match=f"HYDRODASH_{name} is not valid") as caught:
        load_config()
    assert "s3cret" not in str(caught.value)


def test_settings_are_tidied_and_options_win(monkeypatch):
    given = {
        "URL_PREFIX": "a/b",
        "ALLOWED_HOSTS": "A.org, b.org",
        "PORT": "1",
        "WORKERS": "3",
        "WROKERS": "2",
    }
    for name, value in (given | {"DATABASE_URL": "postgres://h/d"}).items():
        monkeypatch.setenv(f"HYDRODASH_{name}", value)
    config = load_config(port=2, workers=None)
    assert (config.url_prefix, config.allowed_hosts) == ("/a/b/", ("a.org", "b.org"))
    assert (config.port, config.workers, config.store_url) == (2, 3, "postgresql://h/d")
    assert unknown_variables() == ["HYDRODASH_WROKERS"]


@pytest.mark.parametrize(
    ("settings", "required"),
    [
        ({}, False),
        ({"host": "::1"}, False),
        ({"host": "localhost"}, False),
        ({"host": "0.0.0.0"}, True),
        ({"host": "0.0.0.0", "auth": "off"}, False),
        ({"auth": "required"}, True),
        ({"trusted_proxy": "127.0.0.1"}, True),
        ({"allowed_hosts": "hydro.example.org"}, True),
    ],
)
def test_sign_in_is_on_whenever_others_can_reach_the_server(settings, required):
    assert Config(**settings).sign_in_required is required


def test_the_guide_lists_each_setting_once():
    listed = re.findall(r"^\| `HYDRODASH_(\w+)`", (ROOT / "docs" / "deployment.md").read_text("utf-8"), re.M)
    assert sorted(listed) == sorted([*map(str.upper, Config.model_fields), "LANGUAGE"])
