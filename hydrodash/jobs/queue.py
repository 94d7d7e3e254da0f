"""Starting and cancelling runs."""

import json
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any

from hydrodash.analysis.request.settings import Request
from hydrodash.analysis.tasks import CALIBRATION, FOLLOW_UPS
from hydrodash.config import Config
from hydrodash.jobs.broker import Broker
from hydrodash.messages import InputError
from hydrodash.store import Run, open_store
from hydrodash.store.run_record import Plan, plan_follow_up
from hydrodash.store.run_states import Priority, RunStates


class Queue:
    def __init__(self, config: Config) -> None:
        self.config = config
        self.store = open_store(config)
        self.run_states = RunStates(self.store.database, config.max_queue)
        self.broker = Broker(config.store_url)

    def submit(
        self, project_id: str, request: Request, *, user: str | None = None, follow_ups: Sequence[str] = ()
    ) -> Run:
        """Calibrate one pair ahead of any batch. `follow_ups` are kinds to queue when it is done."""
        [plan] = self._plan(project_id, [request])
        if plan.refusal:
            raise plan.refusal
        return self._add([plan], Priority.CLICK, user, follow_ups)[0]

    def submit_many(
        self,
        project_id: str,
        requests: Iterable[Request],
        *,
        user: str | None = None,
        follow_ups: Sequence[str] = (),
    ) -> list[Run]:
        """Queue a batch in order. A pair that `submit` would refuse becomes a failed run with that reason."""
        return self._add(self._plan(project_id, [*requests]), Priority.BATCH, user, follow_ups)

    def submit_follow_up(
        self, run_id: str, kind: str, options: Mapping[str, Any] | None = None, *, user: str | None = None
    ) -> Run:
        """Queue more work on a done calibration, on the records that it used."""
        return self._add([self._plan_follow_up(run_id, kind, options or {})], Priority.CLICK, user)[0]

    def submit_on_visit(self, run_id: str, kinds: Sequence[str], *, user: str | None = None) -> list[Run]:
        """Queue follow-ups of a run that was only opened, ahead of a batch but behind any click."""
        return self._add([self._plan_follow_up(run_id, kind, {}) for kind in kinds], Priority.VISIT, user)

    def update(
        self, project_id: str, run_ids: Sequence[str] | None = None, *, user: str | None = None
    ) -> list[Run]:
        """Calibrate outdated runs again on today's records: those given, or else all that are current.

        Each new run takes over the adoption, name and note of the old one when it is done.
        """
        runs = self.store.runs
        if run_ids is None:
            found = [current.run for current in runs.current(project_id).values()]
        else:
            found = runs.get_many(run_ids)
        done = [run for run in found if run and (run.project_id, run.status) == (project_id, "done")]
        reasons = runs.outdated(done)
        old = [run for run in done if reasons.get(run.id)]
        plans = self._plan(project_id, [run.request for run in old])
        successors = {run.id: plan.id for run, plan in zip(old, plans, strict=True)}
        return self._add(plans, Priority.CLICK if len(old) == 1 else Priority.BATCH, user, (), successors)

    def run_again(self, run_id: str, *, user: str | None = None) -> Run:
        """Ask again for what a run asked. A calibration takes today's records, so its id may be new."""
        row = self.run_states.row(run_id)
        if row.parent_id:
            return self.submit_follow_up(row.parent_id, row.kind, json.loads(row.request), user=user)
        if row.status == "done" and (updated := self.update(row.project_id, [run_id], user=user)):
            return updated[0]
        request = Request.model_validate_json(row.request)
        return self.submit(row.project_id, request, user=user, follow_ups=row.follow_ups)

    def cancel(self, *run_ids: str) -> int:
        """Cancel the runs that are queued or running, with their follow-ups, and return how many."""
        return self.run_states.cancel(run_ids)

    def cancel_all(self, project_id: str | None = None) -> int:
        return self.run_states.cancel_all(project_id)

    def _plan(self, project_id: str, requests: Sequence[Request]) -> list[Plan]:
        budget = max((request.settings.budget or 0 for request in requests), default=0)
        if budget > self.config.max_budget:
            raise InputError(
                "A budget of {budget:,} evaluations is more than this server allows ({limit:,}).",
                budget=budget,
                limit=self.config.max_budget,
            )
        return self.store.runs.plan(project_id, requests)

    def _plan_follow_up(self, run_id: str, kind: str, options: Mapping[str, Any]) -> Plan:
        _check_kinds([kind])
        parent = self.run_states.row(run_id)
        if parent.kind != CALIBRATION or parent.status != "done":
            raise InputError("This needs a finished calibration.")
        return plan_follow_up(parent, kind, options)

    def _add(
        self,
        plans: Sequence[Plan],
        priority: Priority,
        user: str | None,
        follow_ups: Sequence[str] = (),
        successors: Mapping[str, str] | None = None,
    ) -> list[Run]:
        _check_kinds(follow_ups)
        self.broker.send(self.run_states.add(plans, priority, user, follow_ups, successors))
        return [run for run in self.store.runs.get_many([plan.id for plan in plans]) if run]


def _check_kinds(kinds: Iterable[str]) -> None:
    for kind in kinds:
        if kind not in FOLLOW_UPS:
            raise InputError("There is no kind of job called {kind}.", kind=kind)


@cache
def open_queue(config: Config) -> Queue:
    return Queue(config)
