"""Every measured figure of the manual. Run one with `python -m benchmarks.NAME`."""
