"""Storms in a record, and the unit hydrograph that they imply (Hromadka 2000)."""
