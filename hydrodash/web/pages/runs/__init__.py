"""Runs: the queue and the history of a project. The store filters and pages them, so any number is quick."""

from hydrodash.messages import N_
from hydrodash.web.pages.runs.page import layout
from hydrodash.web.view import Page

PAGE = Page(N_("Runs"), layout)
