"""The Explore page: one pair, from the map to its diagnostics."""

from hydrodash.messages import N_
from hydrodash.web.pages.explore.page import layout
from hydrodash.web.view import Page

PAGE = Page(N_("Explore"), layout)
