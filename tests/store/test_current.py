"""Each pair's current run through adoption, new data and upgrades."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from sqlalchemy import update

from hydrodash.analysis import tasks
from hydrodash.analysis.request.matrix import WEIGHTED
from hydrodash.analysis.request.settings import Request, Settings
from hydrodash.config import Config
from hydrodash.messages import InputError
from hydrodash.records.project import Corrections, Station
from hydrodash.store import EditConflict, Store, outdated_message, tables
from hydrodash.store.backup import restore
from hydrodash.version import VERSION
from tests.jobs import pretend
from tests.store.samples import basin, request, work

PAIR = ("P0", "Q0")
RELEASED = Path(__file__).parent / "formats" / "database-0001.sqlite"


class Team:
    """One project, whose jobs are done by a stand-in for the analysis."""

    def __init__(self, queue):
        self.queue, self.store = queue, queue.store
        self.runs, self.curation = self.store.runs, self.store.curation
        self.id = self.store.projects.create(basin(outlets=2))

    def calibrate(self, *requests):
        runs = self.queue.submit_many(self.id, requests)
        work(self.queue.config)
        return [run.id for run in runs]

    def current(self, pair=PAIR):
        return self.runs.current(self.id).get(pair)

    def edit(self, id="Q0", **fields):
        self.store.projects.update(self.id, stations=[replace(basin(outlets=2).stations[id], **fields)])

    def import_days(self, days):
        self.store.projects.update(self.id, series=basin(days=days, outlets=2).series, synthetic=True)


@pytest.fixture
def team(job_queue, monkeypatch):
    monkeypatch.setattr(tasks, "execute", pretend.execute)
    return Team(job_queue)


def test_the_adopted_run_comes_before_the_one_from_the_projects_settings(team):
    usual, gamma, gr4j, other = team.calibrate(
        request(), request(family="gamma"), request(model="gr4j"), request(input="P1")
    )
    assert {pair: now.run.id for pair, now in team.runs.current(team.id).items()} == {
        PAIR: usual,
        ("P1", "Q0"): other,
    }
    team.store.projects.set_settings(team.id, Settings(family="gamma"))
    assert team.store.projects.get(team.id).settings.family == "gamma"
    assert (team.current().run.id, team.current(("P1", "Q0"))) == (gamma, None)
    team.store.projects.set_settings(team.id, Settings(family="gamma", model="gr4j"))
    assert team.current().run.id == gr4j  # which has no family

    team.curation.adopt(gamma)
    team.curation.adopt(other)
    team.curation.adopt(usual)
    assert (team.current().run.id, team.current().adopted) == (usual, True)
    assert {run.id for run in team.runs.list(team.id) if run.adopted} == {usual, other}
    assert [*team.runs.current(team.id, input="P1", output="Q0")] == [("P1", "Q0")]
    team.curation.unadopt(usual)
    assert team.current().run.id == gr4j
    with pytest.raises(InputError, match="finished calibration"):
        team.curation.adopt(team.queue.submit(team.id, request(5)).id)


def test_a_river_adopts_weighted_gauges_beside_its_single_ones(team):
    first, second, alone = team.calibrate(
        Request(input="P0", other_inputs=["P1"], output="Q0", settings=Settings(model="gr4j")),
        Request(input="P1", other_inputs=["P0"], output="Q0"),
        request(),
    )
    assert team.current((WEIGHTED, "Q0")).run.id == second
    team.curation.adopt(alone)
    team.curation.adopt(first)
    assert (team.current((WEIGHTED, "Q0")).run.id, team.current().adopted) == (first, True)
    assert [*team.runs.current(team.id, input=WEIGHTED)] == [(WEIGHTED, "Q0")]
    assert [*team.runs.current(team.id, input="P0")] == [PAIR]


def test_a_link_stays_a_transfer_function_under_a_conceptual_model(team):
    [link] = team.calibrate(request(input="Q0", output="Q1"))
    team.store.projects.set_settings(team.id, Settings(model="gr4j"))
    assert team.current(("Q0", "Q1")).run.id == link


def test_only_what_changes_a_fit_outdates_a_run(team):
    [run_id] = team.calibrate(request())
    team.edit(name="Río", source="ICE", warning_flow=3.0)
    team.edit("P1", corrections=Corrections(catch_factor=1.2))
    assert team.current().outdated == () and team.runs.find(team.id, [request()])[0].id == run_id

    team.edit("P0", corrections=Corrections(catch_factor=1.2))
    assert (team.current().run.id, team.current().outdated) == (run_id, ("station",))
    team.edit("P0")
    pet = {"E": basin().series["P0"] * 0 + 3}
    team.store.projects.update(team.id, stations=[Station("E", "pet")], series=pet, synthetic=True)
    assert team.current().outdated == ("data",)
    assert str(outdated_message(["data", "station"])).startswith("This result is outdated: the records")
    team.store.projects.update(team.id, remove_stations=["P0"])
    assert team.current() is None


def test_a_later_year_blanks_nothing_and_an_update_carries_the_marks_over(team):
    usual, gr4j = team.calibrate(request(input="P1"), request(model="gr4j"))
    team.curation.adopt(gr4j)
    team.curation.label(gr4j, name=" For the  board ", note="Checked.\nTwice.")
    team.import_days(1095)
    assert {now.run.id: now.outdated for now in team.runs.current(team.id).values()} == {
        usual: ("data",),
        gr4j: ("data",),
    }

    assert len(team.queue.update(team.id, user="ana")) == 2
    waiting = team.current()
    assert (waiting.run.id, waiting.run.name, waiting.job.status) == (gr4j, "For the board", "queued")
    work(team.queue.config)
    now, old = team.current(), team.runs.get(gr4j)
    assert (now.run.id, now.outdated, now.job, now.adopted) == (waiting.job.id, (), None, True)
    assert (now.run.name, now.run.note, now.request) == ("For the board", "Checked.\nTwice.", old.request)
    assert (old.adopted, old.name, team.runs.predecessors([now.run.id])) == (False, "", {now.run.id: old})
    assert team.queue.update(team.id) == []

    team.import_days(730)  # the first records again, whose run is still there
    assert [run.id for run in team.queue.update(team.id, [now.run.id])] == [gr4j]
    assert (team.current().run.id, team.current().run.name) == (gr4j, "For the board")


def test_a_failed_update_leaves_the_adopted_run_and_says_why(team):
    [run_id] = team.calibrate(request(model="gr4j"))
    team.curation.adopt(run_id)
    team.edit(area_km2=None)
    team.queue.update(team.id)
    now = team.current()
    assert (now.run.id, now.adopted, now.outdated) == (run_id, True, ("station",))
    assert "catchment area" in str(now.job.error)


def test_jobs_queued_before_an_upgrade_run_after_it(team):
    [done] = team.calibrate(request(input="P1"))
    team.queue.submit(team.id, request(), follow_ups=["uncertainty", "connectivity"])
    team.queue.submit_follow_up(done, "connectivity")
    with team.store.database.write() as connection:
        connection.execute(update(tables.runs).values(version="0.0.9"))
    assert (team.current().run, team.current().job.status) == (None, "queued")
    work(team.queue.config)
    ran = [run for run in team.runs.list(team.id, kind=None) if run.id != done]
    assert [(run.status, run.version) for run in ran] == [("done", VERSION)] * 4
    assert (team.current().outdated, team.current(("P1", "Q0")).outdated) == ((), ("version",))


def test_names_notes_and_settings_keep_both_editors_changes(team):
    [run_id] = team.calibrate(request())
    blank = {"name": "", "note": ""}
    team.curation.label(run_id, name="Ana's", note="", seen=blank)
    team.curation.label(run_id, name="", note="Ben's\0", seen=blank)
    with pytest.raises(EditConflict):
        team.curation.label(run_id, name="Cy's", note="", seen=blank)
    with pytest.raises(InputError, match="at most 120"):
        team.curation.label(run_id, name="x" * 121)
    assert (team.runs.get(run_id).name, team.runs.get(run_id).note) == ("Ana's", "Ben's")

    choose = team.store.projects.set_settings
    choose(team.id, Settings(family="gamma"), seen=Settings())
    assert choose(team.id, Settings(seed=3), seen=Settings()) == Settings(family="gamma", seed=3)
    with pytest.raises(EditConflict):
        choose(team.id, Settings(family="weibull"), seen=Settings())
    with pytest.raises(InputError, match="not a known family"):
        choose(team.id, Settings(family="magic"))


def test_deleting_takes_the_follow_ups_and_the_adoption(team):
    usual, gamma = team.calibrate(request(), request(family="gamma"))
    team.queue.submit_follow_up(gamma, "surface")
    team.curation.adopt(gamma)
    assert team.curation.delete([gamma, "0" * 16, "\0"]) == 1
    assert [run.id for run in team.runs.list(team.id, kind=None)] == [usual] == [team.current().run.id]


def test_the_pulse_changes_with_all_but_progress_and_other_projects(team):
    seen = []

    def changed():
        pulse = team.runs.pulse(team.id)
        seen.append((pulse.revision, pulse.jobs))
        return seen[-1] not in seen[:-1]

    assert changed() and not changed()
    team.queue.submit(team.store.projects.create(basin("Other")), request())
    assert not changed()
    run = team.queue.submit(team.id, request())
    assert changed() and team.runs.pulse(team.id).queued == 1
    team.queue.run_states.claim(run.id, "worker")
    assert changed()
    team.queue.run_states.heartbeat("worker", run.id, 0.25)
    pulse = team.runs.pulse(team.id)
    assert not changed() and (pulse.queued, pulse.running, pulse.progress, pulse.workers) == (0, 1, 0.25, 1)
    for step in (
        lambda: team.queue.cancel(run.id),
        lambda: team.calibrate(request()),
        lambda: team.curation.adopt(run.id),
        lambda: team.curation.label(run.id, note="Seen"),
        lambda: team.store.projects.set_settings(team.id, Settings(seed=1)),
        lambda: team.curation.delete([run.id]),
        lambda: team.store.projects.delete(team.id),
    ):
        step()
        assert changed()
    assert team.runs.pulse(team.id).revision is None


def assert_released_runs_are_current(store):
    [info] = store.projects.list()
    on_old_rain = store.runs.current(info.id)[PAIR]
    assert (on_old_rain.run.user, on_old_rain.outdated) == ("ana", ("data", "version"))
    store.projects.set_settings(info.id, Settings(family="gamma"))
    on_todays = store.runs.current(info.id)[PAIR]
    assert (on_todays.run.result.settings.family, on_todays.outdated) == ("gamma", ("version",))

    renamed = replace(store.projects.load(info.id).stations["Q0"], name="Río")
    store.projects.update(info.id, stations=[renamed])
    assert store.runs.result(on_todays.run.id).names["Q0"] == "Río"
    assert store.runs.project(on_todays.run.id).stations["Q0"].name == "Río"


def test_a_released_database_has_its_current_runs_without_a_worker(tmp_path, monkeypatch):
    monkeypatch.setattr("hydrodash.store.current.VERSION", "0.10.0")
    shutil.copy(RELEASED, tmp_path / "hydrodash.sqlite")
    assert_released_runs_are_current(Store(Config(home=tmp_path)))


def test_a_released_backup_has_its_current_runs(job_queue, monkeypatch):
    monkeypatch.setattr("hydrodash.store.current.VERSION", "0.10.0")
    restore(job_queue.store.database, RELEASED)
    assert_released_runs_are_current(job_queue.store)
