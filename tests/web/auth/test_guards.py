"""The guards hold on a laptop, with sign-in off. These requests never leave the process."""

import pytest

from hydrodash.config import Config
from hydrodash.web.app import create_app
from hydrodash.web.auth.guards import is_expected_host


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    return create_app(Config(home=tmp_path_factory.mktemp("guards"))).server.test_client()


@pytest.mark.parametrize(
    ("host", "settings", "expected"),
    [
        ("localhost:8050", {}, True),
        ("127.0.0.1:8050", {}, True),
        ("[::1]:8050", {}, True),
        ("example.org", {}, False),
        ("localhost.example.org", {}, False),
        ("127.0.0.1.example.org", {}, False),
        ("localhost@example.org", {}, False),
        ("", {}, False),
        ("192.0.2.7:8050", {}, False),
        ("192.0.2.7:8050", {"host": "0.0.0.0"}, True),
        ("example.org", {"host": "0.0.0.0"}, False),
        ("water.example.org.:443", {"allowed_hosts": "Water.example.org"}, True),
        ("water.example.org", {"allowed_hosts": "water.example.org:8443"}, True),
        ("other.example.org", {"allowed_hosts": "water.example.org"}, False),
        ("other.example.org", {"allowed_hosts": "*"}, True),
    ],
)
def test_host_names(host, settings, expected):
    assert is_expected_host(host, Config(**settings)) == expected


@pytest.mark.parametrize("path", ["/", "/healthz", "/_dash-layout", "/assets/auth.css", "/data/project.zip"])
def test_an_unexpected_host_is_refused_with_the_remedy(client, path):
    answer = client.get(path, headers={"Host": "example.org"})
    assert answer.status_code == 400
    assert "HYDRODASH_ALLOWED_HOSTS" in answer.text


@pytest.mark.parametrize(
    ("method", "headers", "refused"),
    [
        ("POST", {}, False),
        ("POST", {"Origin": "http://localhost"}, False),
        ("POST", {"Sec-Fetch-Site": "same-origin"}, False),
        ("POST", {"Origin": "http://example.org"}, True),
        ("POST", {"Origin": "http://localhost:3000"}, True),
        ("POST", {"Origin": "null"}, True),
        ("POST", {"Origin": "http://["}, True),
        ("POST", {"Referer": "http://example.org/page"}, True),
        ("POST", {"Sec-Fetch-Site": "same-site"}, True),
        ("POST", {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}, True),
        ("GET", {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}, False),
        ("GET", {"Referer": "http://example.org/page"}, False),
        ("GET", {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "image"}, True),
        ("GET", {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "iframe"}, True),
        ("GET", {"Origin": "http://example.org"}, True),
    ],
)
def test_requests_from_other_sites(client, method, headers, refused):
    answer = client.open("/data/upload" if method == "POST" else "/", method=method, headers=headers)
    assert answer.status_code == (403 if refused else 200)
    assert answer.headers["X-Frame-Options"] == "DENY"
    assert answer.headers["X-Content-Type-Options"] == "nosniff"
