"""One real server with a worker for all browser tests. `tests.web.server` has the helpers."""

import pytest

from tests.web.server import chromium, serve, watched_page


def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker("browser")


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """Holds the projects "tempisque" and "lahn". A test that changes data adds a project of its own."""
    with serve(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture(scope="session")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture
def new_page(browser):
    """Makes visitors: `new_page(locale="es-CR", viewport=TABLET)`. Their problems fail the test."""
    pages = []

    def make(**options):
        pages.append(watched_page(browser, **options))
        return pages[-1]

    yield make
    problems = [problem for page in pages for problem in page.problems]
    for page in pages:
        page.context.close()
    assert problems == []


@pytest.fixture
def page(new_page):
    return new_page()
