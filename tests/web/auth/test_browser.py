import re

from playwright.sync_api import expect

from tests.web.auth.accounts import PASSWORD, add_accounts
from tests.web.auth.proxy import proxy_to
from tests.web.basins import generated_project
from tests.web.server import serious_axe_findings, serve

PREFIX = "/water/hydrodash/"


def sign_in(page, name):
    page.fill("[name=name]", name)
    page.fill("[name=password]", PASSWORD)
    page.keyboard.press("Enter")


def test_a_team_signs_in_behind_a_proxy_under_a_prefix(tmp_path, new_page):
    settings = {"url_prefix": PREFIX, "trusted_proxy": "127.0.0.1", "examples": False}
    with serve(tmp_path, **settings) as server, proxy_to(server.config.port, PREFIX) as proxy:
        project = server.add(generated_project("Shared"))
        address = f"{proxy}{PREFIX}explore?project={project}&input=P0"
        page = new_page()
        page.goto(address)
        expect(page.locator("main")).to_contain_text("hydrodash user add NAME")
        add_accounts(server.store)
        page.get_by_role("link", name="Español").click()
        expect(page.locator("h1")).to_have_text("Iniciar sesión")
        assert serious_axe_findings(page) == []

        sign_in(page, "editor")
        expect(page).to_have_url(address)
        page.click("#explore-calibrate")
        expect(page.locator("#explore-finding")).to_contain_text(
            re.compile(r"Rain 0, River 0 alcanza su cresta .*\d")
        )
        assert [run.user for run in server.store.runs.list(project)] == ["editor"]
        assert {cookie["path"] for cookie in page.context.cookies()} == {PREFIX}
        assert "user=editor address=192.0.2.1" in server.log.read_text()

        with proxy_to(server.config.port, "/unused/", f"{proxy}{PREFIX}sign-out") as other_site:
            tab = page.context.new_page()
            tab.goto(other_site)
            tab.click("button")
            expect(tab.locator("body")).to_contain_text("otros sitios")

        page.click("#auth-account summary")
        page.get_by_role("button", name="Cerrar sesión").click()
        expect(page).to_have_url(f"{proxy}{PREFIX}sign-in")
        page.goto(address)
        sign_in(page, "viewer")
        expect(page.locator("#explore-finding")).to_contain_text(
            re.compile(r"Rain 0, River 0 alcanza su cresta .*\d")
        )
        expect(page.locator("#explore-calibrate")).to_be_disabled()

        server.store.users.remove("viewer")
        expect(page.locator("h1")).to_have_text("Iniciar sesión")
        page.problems[:] = [problem for problem in page.problems if "status of 401" not in problem]
