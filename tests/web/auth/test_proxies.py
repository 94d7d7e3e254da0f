"""Whose X-Forwarded-* headers are believed. These requests never leave the process."""

import pytest
from flask import Flask, request

from hydrodash.config import Config
from hydrodash.web.app import create_app
from hydrodash.web.auth.guards import install_guards
from tests.web.auth.accounts import add_accounts, sign_in

FORWARDED = {"X-Forwarded-Proto": "https", "X-Forwarded-For": "198.51.100.1, 192.0.2.9"}


@pytest.mark.parametrize(
    ("trusted", "peer", "believed"),
    [
        ("127.0.0.1", "127.0.0.1", True),
        ("127.0.0.1", "127.0.0.2", False),
        ("127.0.0.0/8", "127.0.0.2", True),
        ("10.0.0.5, 172.16.0.0/12", "172.18.0.1", True),
        ("10.0.0.5, 172.16.0.0/12", "172.32.0.1", False),
        ("172.18.0.1/16", "::ffff:172.18.3.4", True),
        ("fd00::/8", "fd12::1", True),
        ("localhost", "::1", True),
        ("*", "", True),
        ("0.0.0.0/0", "", False),
        ("", "127.0.0.1", False),
    ],
)
def test_only_a_trusted_peer_names_the_scheme_and_the_visitor(trusted, peer, believed, caplog):
    server = Flask(__name__)
    server.add_url_rule("/", view_func=lambda: [request.scheme, request.remote_addr])
    install_guards(server, Config(trusted_proxy=trusted))
    for _ in range(2):
        seen = server.test_client().get("/", headers=FORWARDED, environ_base={"REMOTE_ADDR": peer}).json
        assert seen == (["https", "192.0.2.9"] if believed else ["http", peer])
    assert caplog.text.count("HYDRODASH_TRUSTED_PROXY lacks") == (not believed)


def test_the_cookie_is_secure_behind_a_proxy_in_a_range(tmp_path):
    server = create_app(Config(home=tmp_path, trusted_proxy="127.0.0.0/8")).server
    add_accounts(server.extensions["hydrodash"].queue.store)
    assert "; Secure" in sign_in(server.test_client(), "editor", headers=FORWARDED).headers["Set-Cookie"]
