"""The tabs of Compare, in their order. `batch.Tab` says what one is."""

from hydrodash.web.pages.compare import gauges, models, optimizers, seeds

TABS = {tab.name: tab for tab in (models.TAB, gauges.TAB, optimizers.TAB, seeds.TAB)}
