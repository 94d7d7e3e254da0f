import io
import json

import pytest

from hydrodash.cli import main
from hydrodash.config import load_config
from hydrodash.store import open_store
from hydrodash.web.auth.accounts import authenticate


@pytest.fixture
def user(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("HYDRODASH_HOME", str(tmp_path))

    def run(*arguments, typed=""):
        monkeypatch.setattr("sys.stdin", io.StringIO(typed))
        with pytest.raises(SystemExit) as stop:
            main(["user", *arguments])
        return stop.value.code, "".join(capsys.readouterr())

    return run


def test_an_account_from_start_to_end(user):
    def listed():
        return json.loads(user("list", "--json")[1])["users"]

    assert listed() == []
    assert user("add", "Aforos", "--role", "viewer", typed="first password\n")[0] == 0
    users = open_store(load_config()).users
    assert users.get("aforos").password_hash.startswith("scrypt:")
    assert authenticate(users, "aforos", "first password", "").role == "viewer"

    user("password", "aforos", typed="second password\r\n")
    user("role", "AFOROS", "editor")
    assert authenticate(users, "aforos", "second password", "").role == "editor"
    assert listed() == [{"name": "aforos", "role": "editor"}]
    user("remove", "aforos")
    assert listed() == []


@pytest.mark.parametrize(
    ("arguments", "typed", "cause"),
    [
        (["add", "new"], "", "from 8 to 256 characters"),
        (["add", "<b>"], "long enough", "A name has"),
        (["add", "taken"], "long enough", "already a user"),
        (["password", "absent"], "long enough", "no user called absent"),
        (["remove", "absent"], "", "no user called absent"),
    ],
)
def test_refusals(user, arguments, typed, cause):
    open_store(load_config()).users.add("taken", "hash", "viewer")
    code, said = user(*arguments, typed=typed)
    assert code == 2
    assert cause in said
