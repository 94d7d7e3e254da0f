"""The Matrix page: every pair of a project at once."""

from hydrodash.messages import N_
from hydrodash.web.pages.matrix.page import layout
from hydrodash.web.view import Page

PAGE = Page(N_("Matrix"), layout)
