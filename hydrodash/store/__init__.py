"""Projects, series, runs and users in SQL."""
