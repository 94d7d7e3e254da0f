import re
from urllib.parse import quote

import pytest

from hydrodash.config import Config
from hydrodash.store import StoreUnavailable, open_store
from hydrodash.store.users import Users
from hydrodash.web import services
from hydrodash.web.app import create_app
from hydrodash.web.auth import accounts
from tests.web.auth.accounts import PASSWORD, add_accounts, sign_in, signed_in


@pytest.fixture
def config(tmp_path):
    return Config(home=tmp_path, auth="required")


@pytest.fixture
def users(config):
    add_accounts(open_store(config))
    return open_store(config).users


@pytest.fixture
def site(config, users):
    return create_app(config).server


def is_in(client):
    return client.get("/_dash-layout").status_code == 200


@pytest.mark.parametrize(
    ("settings", "status"),
    [
        ({}, 200),
        ({"host": "0.0.0.0"}, 302),
        ({"auth": "required"}, 302),
        ({"host": "0.0.0.0", "auth": "off"}, 200),
    ],
)
def test_sign_in_is_on_beyond_loopback(tmp_path, settings, status):
    assert create_app(Config(home=tmp_path, **settings)).server.test_client().get("/").status_code == status


def test_without_an_account_the_page_says_how_to_make_one(config):
    client = create_app(config).server.test_client()
    page = client.get("/", follow_redirects=True).text
    assert "hydrodash user add NAME" in page
    assert 'type="password"' not in page
    assert sign_in(client, "admin", "admin").status_code == 401


def test_only_the_assets_of_the_sign_in_page_are_open(site):
    client = site.test_client()
    linked = set(re.findall(r'"(/assets/.*?)"', client.get("/sign-in").text))
    fonts = re.findall(r'url\("(.*?)"\)', client.get("/assets/00-base.css", buffered=True).text)
    for path in (*linked, *(f"/assets/{font}" for font in fonts), "/healthz"):
        assert client.get(path, buffered=True).status_code == 200, path
    for path in (
        "/assets/shell.js",
        "/assets/auth.css/../shell.js",
        "/healthz/x",
        "/sign-in/../_dash-layout",
    ):
        assert client.get(path).status_code in (302, 401), path


def test_a_wrong_name_and_a_wrong_password_look_alike(site):
    client = site.test_client()
    wrong_name, wrong_password = sign_in(client, "<nobody>"), sign_in(client, "editor", "not this one")
    assert wrong_name.status_code == wrong_password.status_code == 401
    assert wrong_name.text.replace("&lt;nobody&gt;", "editor") == wrong_password.text
    assert not is_in(client)
    assert sign_in(client, " Editor ").status_code == 303


def test_attempts_are_limited_without_locking_the_owner_out(site):
    def attempt(password, address):
        return sign_in(site.test_client(), "editor", password, environ_base={"REMOTE_ADDR": address})

    assert [attempt("guess", "192.0.2.1").status_code for _ in range(6)] == [401] * 5 + [429]
    blocked = attempt(PASSWORD, "192.0.2.1")
    assert blocked.status_code == 429
    assert "Try again in 15 min" in blocked.text
    assert 0 < int(blocked.headers["Retry-After"]) <= 900
    assert attempt(PASSWORD, "192.0.2.2").status_code == 303


@pytest.mark.parametrize(
    ("limit", "name", "address"),
    [("ATTEMPTS_ON_NAME", "editor", "192.0.2.{}"), ("ATTEMPTS_FROM_ADDRESS", "user{}", "192.0.2.1")],
)
def test_attempts_are_also_limited_by_name_and_by_address(users, monkeypatch, limit, name, address):
    monkeypatch.setattr(accounts, limit, 2)
    for count, cause in enumerate(("is wrong", "is wrong", "Too many")):
        with pytest.raises(ValueError, match=cause):
            accounts.authenticate(users, name.format(count), "guess", address.format(count))


@pytest.mark.parametrize("scheme", ["http", "https"])
def test_the_cookie_is_safe(site, scheme):
    cookie = sign_in(site.test_client(), "editor", base_url=f"{scheme}://localhost").headers["Set-Cookie"]
    assert {"HttpOnly", "SameSite=Lax", "Path=/"} <= set(cookie.split("; "))
    assert ("Secure" in cookie.split("; ")) == (scheme == "https")


def test_a_session_holds_in_another_process_but_not_with_another_secret(site, config, tmp_path):
    name = site.config["SESSION_COOKIE_NAME"]
    cookie = signed_in(site, "viewer").get_cookie(name).value
    twin = create_app(config).server.test_client()
    twin.set_cookie(name, cookie)
    assert is_in(twin)
    other = create_app(Config(home=tmp_path / "other", auth="required")).server
    assert other.secret_key != site.secret_key
    twin.set_cookie(
        name, other.session_interface.get_signing_serializer(other).dumps(_contents(site, cookie))
    )
    assert not is_in(twin)


def _contents(site, cookie):
    return site.session_interface.get_signing_serializer(site).loads(cookie)


@pytest.mark.parametrize("end", ["sign out", "new password", "removal"])
def test_a_copied_cookie_ends_with_its_session(site, users, end):
    client, copy, name = signed_in(site, "editor"), site.test_client(), site.config["SESSION_COOKIE_NAME"]
    copy.set_cookie(name, client.get_cookie(name).value)
    assert is_in(copy)
    {
        "sign out": lambda: client.post("/sign-out"),
        "new password": lambda: users.set_password("editor", "another hash"),
        "removal": lambda: users.remove("editor"),
    }[end]()
    assert not is_in(client)
    assert not is_in(copy)


def test_a_new_role_holds_at_once(site, users):
    client = signed_in(site, "editor")
    with client:
        assert client.get("/").headers["Cache-Control"] == "no-store"
        assert services.editor().user == "editor"
    users.set_role("editor", "viewer")
    with client:
        client.get("/")
        assert not services.can_edit()


def test_sign_in_returns_only_to_this_app(site):
    client = signed_in(site, "viewer")
    assert client.get("/sign-in?next=" + quote("/runs?project=a%20b")).location == "/runs?project=a%20b"
    for outside in (
        "//example.org",
        "https://example.org",
        "/\\example.org",
        "/\t/example.org",
        "/.//example.org",
    ):
        assert client.get("/sign-in?next=" + quote(outside)).location == "/"


def test_a_lost_database_lets_no_one_in(site, monkeypatch):
    client = signed_in(site, "editor")

    def lost(*_arguments):
        raise StoreUnavailable("The database at a private address is gone.")

    monkeypatch.setattr(Users, "_find", lost)
    assert client.get("/").status_code == 503
    answer = sign_in(site.test_client(), "editor")
    assert answer.status_code == 503
    assert "private" not in answer.text
