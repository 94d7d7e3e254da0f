"""Compare: rival models, gauges and optimisers on one pair. The address holds every choice."""

from hydrodash.messages import N_
from hydrodash.web.pages.compare.page import layout
from hydrodash.web.view import Page

PAGE = Page(N_("Compare"), layout)
