"""Accounts for the tests of sign-in."""

from functools import cache

from hydrodash.web.auth.accounts import hash_password

PASSWORD = "río crecido 85"


@cache
def _hashed():
    return hash_password(PASSWORD)


def add_accounts(store):
    """An editor called "editor" and a viewer called "viewer"."""
    for role in ("editor", "viewer"):
        store.users.add(role, _hashed(), role)


def sign_in(client, name, password=PASSWORD, path="/sign-in", **options):
    return client.post(path, data={"name": name, "password": password}, **options)


def signed_in(server, name):
    client = server.test_client()
    assert sign_in(client, name).status_code == 303
    return client
