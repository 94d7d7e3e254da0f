"""The order in which the parts of a page reach the browser."""

import json
from itertools import count

import pytest
from dash import Input

from hydrodash.web import regions


@pytest.mark.parametrize(("revisions", "waits"), [([1, 1], 1), ([1, 2, 2], 2), ([1, 2, 3, 4], 3)])
def test_a_late_region_follows_the_news_but_does_not_wait_for_ever(monkeypatch, revisions, waits):
    news = count()
    declared = {
        "answer": regions.Region(
            lambda view: {"answer": next(news)}, Input("answer", "id"), (), False, False
        ),
        "table": regions.Region(lambda view: {"table": "rows"}, Input("table", "id"), (), False, True),
    }
    monkeypatch.setattr(regions, "REGIONS", declared)
    monkeypatch.setattr(regions, "open_view", lambda query: None)
    shown, answers = {}, []
    for revision in revisions:
        drawing = regions.Drawing(shown)
        more = drawing.put_regions({}, {"answer.id": "answer", "table.id": "table"}, revision, 0)
        answer = json.loads(drawing.to_json())
        shown = answer["shown"]
        answers.append((more, "table" in dict(answer["changes"])))
    assert answers == [(True, False)] * waits + [(False, True)]
