"""The download routes, with no browser and no worker."""

import io
import json

import pandas as pd
import pytest

from hydrodash.analysis.request.options import make_settings
from hydrodash.analysis.request.settings import Request
from hydrodash.config import Config
from hydrodash.jobs import open_queue
from hydrodash.web import downloads
from hydrodash.web.app import create_app
from tests.analysis.pairs import ONE_PATH
from tests.reports.studies import awkward_study

SETTINGS = make_settings(**ONE_PATH, bounds={"scale": (0.1, 1.5)})


class Site:
    """Under a URL prefix. P0 is calibrated and P1 waits in the queue."""

    def __init__(self, home):
        config = Config(home=home, examples=False, url_prefix="/water/")
        self.app, queue, study = create_app(config).server, open_queue(config), awkward_study()
        self.project = queue.store.projects.create(study.project)
        self.done, self.waiting = (
            queue.submit(self.project, Request(input=id, output="Q0", settings=SETTINGS), user="=ana")
            for id in ("P0", "P1")
        )
        queue.run_states.claim(self.done.id, "by hand")
        queue.run_states.finish(self.done.id, "by hand", study.results[0].to_outcome())
        queue.run_states.hand_back("by hand", leaving=True)

    def get(self, address, *arguments, **options):
        if callable(address):
            with self.app.app_context():
                address = address(*arguments)
        assert address.startswith("/water/download/")
        return self.app.test_client().get(address, **options)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return Site(tmp_path_factory.mktemp("downloads"))


@pytest.mark.parametrize(("format", "start"), [("csv", b"\xef\xbb\xbfdate"), ("json", b"{"), ("xlsx", b"PK")])
def test_a_run_in_each_format(site, format, start):
    answer = site.get(downloads.run_url, site.done.id, format)
    assert answer.data.startswith(start)
    assert answer.headers["Content-Disposition"] == f"attachment; filename=anil-1-i-p0-q0-synthetic.{format}"


def test_an_unfinished_matrix_names_what_it_lacks(site):
    matrix = json.loads(site.get(downloads.matrix_url, site.project, SETTINGS, "json").data)
    assert [pair["input"] for pair in matrix["pairs"]] == ["P0"]
    assert matrix["failed"] == [{"input": "P1", "output": "Q0", "message": "Not calibrated yet."}]
    briefing = site.get(
        downloads.matrix_url, site.project, SETTINGS, "html", headers={"Accept-Language": "es"}
    )
    assert "Pares sin resultado: 1" in briefing.text


def test_the_list_of_runs_has_every_status(site):
    table = pd.read_csv(io.BytesIO(site.get(downloads.runs_url, site.project).data)).set_index("run")
    assert table.status.to_dict() == {site.waiting.id: "queued", site.done.id: "done"}
    assert table.validation_nse[site.done.id] == pytest.approx(awkward_study().results[0].nse)
    assert set(table.user) == {"'=ana"} and table.synthetic.all()


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ("run.csv?run=<b>", "no run <b>"),
        ("run.html?run={waiting}", "no result"),
        ("runs.csv?project=gone", "no project gone"),
        ("matrix.xlsx?project={project}", "no finished run"),
        ("matrix.csv?project={project}&settings=oops", "cannot be read"),
        ('matrix.csv?project={project}&settings={{"family":"nope"}}', "nope"),
    ],
)
def test_a_bad_address_gets_a_plain_reason(site, address, cause):
    answer = site.get("/water/download/" + address.format(project=site.project, waiting=site.waiting.id))
    assert (answer.status_code, answer.mimetype) == (400, "text/plain") and cause in answer.text
