"""The presentation view, and the briefing as a reader opens and prints it."""

import re
import shutil
import subprocess
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from hydrodash.messages import use_language
from hydrodash.reports.briefing import briefing
from tests.reports.studies import FORMULA, MARKUP, awkward_study
from tests.web.basins import generated_project
from tests.web.server import TABLET, serious_axe_findings


def open_offline(page, path):
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.context.set_offline(True)
    page.goto(path.as_uri())
    page.wait_for_selector("body[data-drawn]")
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]


def test_the_tempisque_on_a_projector_and_its_briefing(server, new_page, tmp_path):
    page = new_page()
    page.goto(server.url("present", project="tempisque"))
    sentences = page.locator(".present-sentence")
    wording = r"When it rains at {}, .* crests .* \(likely \d.* to \d.*\)\."
    expect(sentences).to_have_text(
        [re.compile(wording.format(n)) for n in ("Hacienda Guachipelín", "Boriquén")]
    )
    image = page.locator("#present-map img")
    expect(image).to_have_attribute("alt", re.compile(r"Colorado\): \d.*El Ponchote \(Río Salitral\): "))
    assert image.evaluate("image => image.decode().then(() => image.clientWidth)") > 1366 / 2
    assert page.evaluate("document.documentElement.scrollHeight <= innerHeight")
    words = page.inner_text("body")
    assert "not the age of the water" in words and "Synthetic data" in words
    assert not re.search(r"\bNSE|median|parameter|calibrat|lognormal", words, re.I)
    assert serious_axe_findings(page) == []

    with page.expect_download() as download:
        page.get_by_role("link", name="Briefing").click()
    download.value.save_as(path := tmp_path / download.value.suggested_filename)
    reader = new_page()
    open_offline(reader, path)
    expect(reader.locator("h2")).to_have_text(
        ["Findings", "Map", "Figures", "Matrix", "Caveats", "Data credits", "How to repeat it"]
    )
    expect(reader.locator(".finding")).to_contain_text(["(likely", "(likely"])
    expect(reader.locator(".js-plotly-plot")).to_have_count(6)

    page.get_by_role("button", name="Español").click()
    expect(sentences.first).to_contain_text("probablemente de")
    page.get_by_role("link", name="Cerrar").click()
    expect(page.locator("#shell-header")).to_be_visible()


def test_a_new_project_without_coordinates(server, new_page):
    project = generated_project("Sin mapa", rain_gauges=1, rivers=3, steps=900)
    stations = {id: replace(each, latitude=None, longitude=None) for id, each in project.stations.items()}
    flow = project.series["Q0"]
    series = {
        **project.series,
        "Q1": flow.sample(frac=1, random_state=0).set_axis(flow.index),
        "Q2": 0 * flow,
    }
    page = new_page(locale="es-CR", viewport=TABLET)
    page.goto(server.url("present", project=server.add(replace(project, stations=stations, series=series))))
    page.get_by_role("button", name="Calcular los tiempos de tránsito").click()
    rivers = page.locator("#present-rivers section")
    expect(rivers).to_contain_text(["probablemente de", "citar", "River 2"])
    expect(page.locator("#present-start")).to_be_hidden()
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


@pytest.mark.parametrize(
    ("language", "mark"), [("en", "Synthetic data: these"), ("es", "Datos sintéticos: estos")]
)
def test_a_briefing_keeps_names_as_text_and_says_synthetic_on_every_page(page, tmp_path, language, mark):
    with use_language(language):
        (path := tmp_path / "briefing.html").write_bytes(briefing(awkward_study()))
    open_offline(page, path)
    expect(page.locator(".sentence")).to_contain_text(FORMULA)
    expect(page.locator(".finding h3")).to_have_text(MARKUP)
    assert page.locator("#matrix .xtick text").first.text_content().startswith("Río </script><b id=bold>")
    assert page.locator("#bold, main i, main u").count() == 0
    assert not re.search(r"\b(nan|NaN|None|undefined)\b", page.inner_text("main"))
    assert serious_axe_findings(page) == []

    if not shutil.which("pdftotext"):
        pytest.skip("reading the printed pages needs pdftotext")
    for paper in ("A4", "Letter"):
        page.pdf(path=tmp_path / "briefing.pdf", format=paper)
        text = subprocess.check_output(["pdftotext", tmp_path / "briefing.pdf", "-"], encoding="utf-8")
        sheets = text.split("\f")[:-1]
        assert len(sheets) > 2 and all(mark in sheet for sheet in sheets)
