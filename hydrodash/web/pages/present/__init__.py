"""The presentation view."""

from hydrodash.messages import N_
from hydrodash.web.pages.present.page import layout
from hydrodash.web.view import Page

PAGE = Page(N_("Present"), layout, header=False)
