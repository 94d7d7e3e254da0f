import time
from concurrent.futures import ThreadPoolExecutor

from hydrodash.config import Config
from hydrodash.web import services
from hydrodash.web.app import create_app


def test_visitors_who_ask_at_once_share_one_computation(tmp_path):
    server, computed = create_app(Config(home=tmp_path)).server, []

    def ask(key):
        def compute():
            computed.append(key)
            time.sleep(0.1)
            return key.upper()

        with server.test_request_context():
            return services.cached([key], compute)

    with ThreadPoolExecutor(6) as visitors:
        assert "".join(visitors.map(ask, "ababab")) == "ABABAB"
    assert sorted(computed) == ["a", "b"]


def test_no_two_callbacks_share_a_name(tmp_path):
    """Dash names a callback without outputs by its inputs, and the later of two then hides the earlier."""
    client = create_app(Config(home=tmp_path)).server.test_client()
    names = [callback["output"] for callback in client.get("/_dash-dependencies").json]
    assert len(names) == len(set(names)) > 50
