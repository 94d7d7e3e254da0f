"""Putting a fit to work: other rain, a filled record, drift, and an outlook with its own track record."""
