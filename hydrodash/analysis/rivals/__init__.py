"""Setting models, searches or gauges of one river against each other."""
