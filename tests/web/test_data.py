import csv
import io
import json
import re
import zipfile
from dataclasses import replace
from datetime import date

import numpy as np
from playwright.sync_api import expect

from hydrodash.analysis.request.settings import Request
from hydrodash.config import Config
from hydrodash.records.project import Corrections, Station
from hydrodash.store import Store
from hydrodash.web.app import create_app
from hydrodash.web.pages.data.draft import recent
from tests.records.made import basin, project, series
from tests.web.basins import generated_project
from tests.web.records import UNCLEAR_DATES, cell, drop, generated, spanish_workbook
from tests.web.server import TABLET, answer_question, choose, serious_axe_findings

MARKUP, FORMULA = "<img src=x onerror=alert(1)>", "=1+1"


def project_in_address(page):
    return re.search(r"project=([^&]+)", page.url)[1]


def type_in_cell(page, grid, row, column, text):
    cell(page, grid, row, column).dblclick()
    page.keyboard.press("Control+a")
    page.keyboard.type(text)
    page.keyboard.press("Enter")


def pick(page, label, option):
    page.get_by_role("textbox", name=label).click()
    page.get_by_role("option", name=option, exact=True).click()


def test_from_a_spanish_workbook_to_a_filled_matrix_and_through_a_zip(server, new_page):
    page = new_page(locale="es-CR")
    before = server.store.projects.list()
    page.goto(server.url("data", project="tempisque"))
    drop(page, "series", {"Registros ICE.xlsx": spanish_workbook()})
    codes = page.locator('#data-found .ag-row [col-id="station_id"]')
    expect(codes).to_have_text(["TBRN4", "TBRN5", "TBCA2"])
    expect(cell(page, "data-found", 2, "unit")).to_have_text("m³/s")
    expect(page.locator("#data-plot .js-plotly-plot")).to_be_visible()
    assert server.store.projects.list() == before

    page.fill("#data-name", "Registros")
    page.click("#data-confirm")
    page.get_by_role("link", name="Calibrar todos los pares").click()
    ours = project_in_address(page)
    stored = server.store.projects.load(ours)
    assert (stored.name, stored.synthetic, len(stored.stations)) == (
        "Registros",
        False,
        len(generated().stations),
    )
    assert stored.layers.keys() == generated().layers.keys()
    for id in ("TBRN4", "TBRN5", "TBCA2"):
        assert stored.series[id].tolist() == generated().series[id].iloc[:900].dropna().tolist()
    expect(page.locator(".banner")).to_have_count(0)
    page.click("#matrix-fill")
    times = page.locator("#matrix-table a", has_text=re.compile(r"\d\s[dh]"))
    expect(times).to_have_count(3)  # two gauges, and their weighted rain
    expect(page.locator("#matrix-state .state")).to_have_count(0)

    page.goto(server.url("data", project=ours, tab="projects"))
    with page.expect_download() as download:
        page.get_by_role("link", name="Exportar con sus corridas").click()
    drop(page, "project", {"copia.zip": download.value.path().read_bytes()})
    page.wait_for_url(re.compile("imported=3"))
    copy_id = project_in_address(page)
    copy = server.store.projects.load(copy_id)
    assert copy_id != ours and (copy.stations, dict(copy.layers)) == (stored.stations, dict(stored.layers))
    assert all(copy.series[id].equals(values) for id, values in stored.series.items())
    ours_done, copied = (
        [server.store.runs.result(run.id) for run in server.store.runs.list(id) if run.status == "done"]
        for id in (ours, copy_id)
    )
    assert len(ours_done) == 3
    assert [result.to_dict() for result in copied] == [result.to_dict() for result in ours_done]


def test_open_questions_are_asked_and_an_overlap_is_a_choice(server, page):
    records = basin(years=3)
    id = server.add(replace(records, name="Questions"))
    run = server.finished(server.queue.submit(id, Request(input="P0", output="Q")))
    page.goto(server.url("data", project=id))
    drop(
        page,
        "series",
        {"new.csv": UNCLEAR_DATES, "p.csv": b"date,P0 (mm)\n2001-01-01,77\n", "photo.png": bytes(range(256))},
    )
    expect(page.locator("#data-files")).to_contain_text("The file is neither text nor a workbook")
    expect(page.locator("#data-confirm")).to_be_disabled()
    page.locator("[data-remove-file][title='photo.png']").click()

    expect(cell(page, "data-found", 0, "period")).to_have_text("1 Jan 2018 – 3 Jan 2018")
    pick(page, "How is the date", re.compile("^month first"))
    expect(cell(page, "data-found", 0, "period")).to_have_text("1 Jan 2018 – 1 Mar 2018")
    pick(page, "Variable, where the file gives none", "Discharge")
    expect(cell(page, "data-found", 0, "status")).to_have_text("Choose the unit.")
    cell(page, "data-found", 0, "unit").click()
    cell(page, "data-found", 0, "unit").get_by_role("combobox").click()
    page.get_by_role("option", name="l/s", exact=True).click()
    expect(cell(page, "data-found", 0, "status")).to_have_text("New station")
    type_in_cell(page, "data-found", 0, "station_id", "Q9")
    expect(page.locator("#data-decisions")).to_contain_text("P0: 1 of 1 shared values differ.")
    expect(page.locator("#data-confirm")).to_be_disabled()
    page.get_by_label("Replace them").check()
    expect(page.locator("#data-confirm")).to_be_enabled()
    assert serious_axe_findings(page) == []

    server.store.projects.rename(id, "Someone else's edit")
    page.click("#data-confirm")
    expect(page.locator("#data-outcome")).to_contain_text("The project was changed meanwhile")
    page.click("#data-confirm")
    expect(page.locator("#data-overview")).to_contain_text("Discharge (l/s)")
    stored = server.store.projects.load(id)
    assert (stored.stations["Q9"].name, stored.series["Q9"].index.month.tolist()) == ("Nueva", [1, 2, 3])
    assert stored.series["P0"].tolist() == [77, *records.series["P0"].iloc[1:]]
    assert server.store.runs.project(run.id).series["P0"].tolist() == records.series["P0"].tolist()


def test_a_file_past_the_limit_is_refused_before_it_is_sent(server, page, tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(101 * 2**20)
    page.goto(server.url("data"))
    sent = []
    page.on(
        "request", lambda request: "upload" in request.url and request.method == "POST" and sent.append(1)
    )
    with page.expect_file_chooser() as chooser:
        page.click("#data-series-drop")
    chooser.value.set_files(tmp_path / "huge.csv")
    expect(page.locator(".upload-refusal")).to_contain_text("huge.csv is larger than the limit of 100 MB")
    assert sent == []


def test_any_web_process_can_finish_an_import(server):
    """This process stands for a second one, which shares only the database with the server."""
    id, client = server.add(replace(project(), name="Shared")), create_app(server.config).server.test_client()

    def post(send, **order):
        files = [{"key": "f1", "name": "a.csv", "digest": order.pop("digest", None)}]
        parts = {"order": json.dumps({"zone": "series", "project": id, "files": files, **order}).encode()}
        parts |= {"f1": b"date,Rain (mm)\n2021-01-01,1\n2021-01-02,2\n"} if send else {}
        form = {key: (io.BytesIO(content), key) for key, content in parts.items()}
        answer = client.post(
            "/data/upload", data=form, base_url=server.base, headers={"Origin": server.base[:-1]}
        )
        return json.loads(answer.text.splitlines()[-1])

    shown = post(True)
    confirm = {"confirm": True, "digest": shown["digests"]["f1"], "revision": shown["revision"]}
    recent.forget({confirm["digest"]})
    assert post(False, **confirm)["resend"] and not server.store.projects.load(id).series
    assert post(True, **confirm)["go"]
    assert [values.tolist() for values in server.store.projects.load(id).series.values()] == [[1, 2]]


def test_stations_are_edited_placed_and_deleted(server, page):
    id = server.add(replace(project(P=series([1, 2]), Q=series([1, 2])), name="Places"))

    def station(code):
        return server.store.projects.load(id).stations.get(code)

    page.goto(server.url("data", project=id, tab="stations"))
    cell(page, "data-stations", 1, "id").click()
    page.click("#data-place")
    page.locator(".placing .leaflet-container").click()
    expect(page.locator(".leaflet-container [data-station=Q]")).to_be_visible()
    assert station("Q").latitude is not None

    type_in_cell(page, "data-stations", 0, "latitude", "85°30' S")
    expect(cell(page, "data-stations", 0, "latitude")).to_have_text("-85.5")
    type_in_cell(page, "data-stations", 0, "longitude", "10,6")
    expect(page.locator("#data-misplaced")).to_contain_text("P: latitude and longitude look swapped.")
    page.click("#data-fix")
    expect(cell(page, "data-stations", 0, "latitude")).to_have_text("10.6")
    type_in_cell(page, "data-stations", 1, "area_km2", "large")
    expect(page.locator("#shell-message")).to_contain_text("“large” is not a number.")
    expect(cell(page, "data-stations", 1, "area_km2")).to_have_text("")
    assert (station("P").latitude, station("P").longitude) == (10.6, -85.5)

    page.get_by_text("Add a station").click()
    page.fill("#data-new-code", "N1")
    page.click("#data-add-station")
    expect(page.locator("#data-stations .ag-row-selected [col-id=id]")).to_have_text("N1")
    page.click("#data-station-tools [id*=N1]")
    expect(page.get_by_role("dialog")).to_contain_text("N1 and its series leave the project")
    assert station("N1")
    answer_question(page)
    expect(page.locator("#data-stations .ag-row [col-id=id]")).to_have_text(["P", "Q"])
    assert station("N1") is None


def test_a_finding_is_excluded_and_a_correction_saved(server, page):
    records = basin(years=3)
    records.series["Q"]["2002-02-01":"2002-02-20"] = np.linspace(9, 4, 20)
    id = server.add(replace(records, name="Faults"))
    page.goto(server.url("data", project=id, tab="availability"))
    page.get_by_role("row", name="Straight line").get_by_role("link").click()
    page.get_by_role("button", name="Exclude", exact=True).first.click()
    expect(page.get_by_role("button", name="Use again")).to_have_count(1)
    page.fill("#data-exclude-first", "2003-01-01")
    page.fill("#data-exclude-last", "2003-01-31")
    page.click("#data-exclude-add")
    expect(page.get_by_role("button", name="Use again")).to_have_count(2)
    page.get_by_role("button", name="Use again").last.click()
    expect(page.get_by_role("button", name="Use again")).to_have_count(1)

    choose(page, "data-station", "P1")
    page.get_by_role("textbox", name="Catch factor").fill("1.08")
    page.click("#data-correct")
    expect(page.locator("#shell-message")).to_contain_text("Saved")
    stations = server.store.projects.load(id).stations
    assert stations["Q"].excluded == ((date(2002, 2, 1), date(2002, 2, 20)),)
    assert stations["P1"].corrections == Corrections(catch_factor=1.08)
    assert serious_axe_findings(page) == []


def test_a_project_is_copied_given_a_layer_renamed_and_deleted(server, new_page):
    page = new_page(viewport=TABLET)
    page.goto(server.url("data", project="tempisque", tab="projects"))
    page.fill("#data-new-project", "Copy")
    page.click("#data-copy-project")
    page.wait_for_selector("#data-series-drop")
    id = project_in_address(page)
    assert (server.store.projects.load(id).stations, len(server.store.projects.load(id).series)) == (
        generated().stations,
        0,
    )

    page.get_by_role("link", name="Map layers").click()
    drop(page, "layers", {"bad.geojson": b"{"})
    expect(page.locator(".upload-refusal")).to_contain_text("bad.geojson: The file is not GeoJSON")
    drop(
        page,
        "layers",
        {"Cañas v1.2.geojson": b'{"type":"LineString","coordinates":[[335850,1172499],[350000,1190000]]}'},
    )
    expect(page.locator("#data-layer-news")).to_contain_text("CRTM05")
    assert "Cañas v1.2" in server.store.projects.load(id).layers
    page.get_by_role("button", name="Delete Cañas v1.2").click()
    answer_question(page)
    expect(page.locator("#data-layers")).not_to_contain_text("Cañas")

    page.get_by_role("link", name="Projects").click()
    page.fill("#data-project-name", "Renamed")
    page.click("#data-rename")
    expect(page.locator("#shell-project")).to_have_value("Renamed")
    assert serious_axe_findings(page) == []
    page.get_by_role("button", name="Delete the project").click()
    answer_question(page, "Cancel")
    expect(page.get_by_role("dialog")).to_have_count(0)
    assert server.store.projects.get(id)
    page.get_by_role("button", name="Delete the project").click()
    answer_question(page)
    expect(page.locator("#shell-project")).to_have_value("Tempisque")
    assert server.store.projects.get(id) is None


def test_hostile_names_stay_text(server, page):
    page.on("dialog", lambda dialog: page.problems.append(f"a script ran: {dialog.message}"))
    placed = Station(MARKUP, "rain", MARKUP, 10.6, -85.5, source=FORMULA)
    id = server.add(replace(project(placed), name="Hostile"))
    page.goto(server.url("data", project=id))
    rows = "".join(f"2021-01-{day},{day},1\n" for day in range(13, 20))
    drop(page, "series", {f"{MARKUP}.csv": f"date,{MARKUP},{FORMULA}\n{rows}".encode()})
    expect(page.locator('#data-found .ag-row [col-id="column"]')).to_have_text([MARKUP, FORMULA])
    pick(page, "Variable, where the file gives none", "Rain")
    pick(page, "Rain: unit", "mm")
    page.click("#data-confirm")

    expect(page.locator(".js-plotly-plot .ytick text")).to_have_text([MARKUP, FORMULA])
    page.locator(".js-plotly-plot .nsewdrag").hover(position={"x": 50, "y": 10}, force=True)
    expect(page.locator(".js-plotly-plot .hovertext")).to_contain_text(MARKUP)
    page.get_by_role("link", name="Stations", exact=True).click()
    expect(page.locator('#data-stations .ag-row [col-id="name"]')).to_have_text([MARKUP, FORMULA])
    cell(page, "data-stations", 0, "name").hover()
    expect(page.locator(".ag-tooltip")).to_have_text(MARKUP)
    page.locator(".leaflet-container .station").hover()
    expect(page.locator(".leaflet-tooltip")).to_contain_text(MARKUP)
    assert page.locator("img[src=x]").count() == 0

    with zipfile.ZipFile(
        io.BytesIO(page.request.get(server.url("data/project.zip", project=id)).body())
    ) as zip:
        cells = [
            c
            for name in ("stations.csv", "series.csv")
            for row in csv.reader(io.StringIO(zip.read(name).decode()))
            for c in row
        ]
    assert {MARKUP, f"'{FORMULA}"} <= set(cells) and FORMULA not in cells


def test_an_export_larger_than_an_upload_is_taken_back(tmp_path):
    config = Config(home=tmp_path, max_upload_mb=1)
    store, client = Store(config), create_app(config).server.test_client()
    id = store.projects.create(generated_project("Large", rain_gauges=1, rivers=5, steps=250_000, step="h"))
    export = client.get(f"/data/project.zip?project={id}").data
    assert len(export) > 10 * 2**20  # An upload of 1 MB is given 8 more for its form.
    order = json.dumps({"zone": "project", "files": [{"key": "f1", "name": "large.zip"}]}).encode()
    form = {"order": (io.BytesIO(order), "order"), "f1": (io.BytesIO(export), "file")}
    answer = client.post("/data/upload?zone=project", data=form, headers={"Origin": "http://localhost"})
    assert "imported=6" in json.loads(answer.text.splitlines()[-1])["go"]
