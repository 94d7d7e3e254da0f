"""A setting takes effect, stops the start, or is named in the log."""

import os
import re

import pytest

from hydrodash.cli import main
from hydrodash.config import Config, load_config
from hydrodash.jobs import Queue
from hydrodash.jobs.startup import prepare_projects
from hydrodash.messages import InputError
from tests.conftest import ROOT


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("TRUSTED_PROXY", "nginx"),
        ("TRUSTED_PROXY", "10.0.0.1:80"),
        ("TRUSTED_PROXY", "10.0.0.0/33"),
        ("TRUSTED_PROXY", "10.0.*"),
        ("ALLOWED_HOSTS", "https://water.example.org"),
        ("ALLOWED_HOSTS", "water.example.org/hydrodash"),
        ("ALLOWED_HOSTS", "*.example.org"),
        ("ALLOWED_HOSTS", "a.org;b.org"),
        ("OPEN_METEO_URL", "weather.example.org"),
        ("NASA_POWER_URL", "file:///etc"),
        ("TILES_URL", "https://tiles.example.org/map.png"),
    ],
)
def test_a_value_that_could_never_apply_is_refused(monkeypatch, name, value):
    monkeypatch.setenv(f"HYDRODASH_{name}", value)
    with pytest.raises(InputError, match=f"HYDRODASH_{name} is not valid"):
        load_config()


def test_other_tiles_need_a_credit():
    assert load_config(tiles_url="off").tiles_url == ""
    with pytest.raises(InputError, match="HYDRODASH_TILES_CREDIT"):
        load_config(tiles_url="/tiles/{z}/{x}/{y}.png")


def test_workers_get_the_settings_unchanged():
    config = Config(database_url="postgres://me:5%25 %@db/name", trusted_proxy="localhost", tiles_url="off")
    assert Config(**config.model_dump(mode="json")) == config


def test_an_unknown_start_project_is_named(tmp_path, caplog):
    prepare_projects(Queue(Config(home=tmp_path, examples=False, start_project="lahm")))
    assert "HYDRODASH_START_PROJECT is ignored" in caplog.text


@pytest.mark.parametrize(("language", "said"), [("es_CR.UTF-8", "No se"), ("fr", "LANGUAGE is ignored")])
def test_the_language_may_be_a_locale(monkeypatch, capsys, tmp_path, language, said):
    monkeypatch.setenv("HYDRODASH_LANGUAGE", language)
    with pytest.raises(SystemExit):
        main(["inspect", str(tmp_path / "absent.csv")])
    assert said in capsys.readouterr().err


def test_an_account_without_a_home_gets_a_plain_folder(monkeypatch):
    monkeypatch.delenv("HYDRODASH_HOME", raising=False)
    monkeypatch.setattr(os.path, "expanduser", os.fspath)  # what it does for an unknown account
    assert load_config().home.parts[-3:] == ("var", "lib", "hydrodash")


def test_compose_lets_no_setting_of_the_env_file_be_overridden_in_silence():
    text = (ROOT / "compose.yaml").read_text()
    fixed = dict(re.findall(r'^ +(HYDRODASH_\w+): "?([^"\n]+)', text, re.M))
    assert all(f"${{{name}" in text for name in [*fixed, "HYDRODASH_WORKERS"])
    assert f'${{HYDRODASH_PORT:-8050}}:{fixed["HYDRODASH_PORT"]}"' in text
