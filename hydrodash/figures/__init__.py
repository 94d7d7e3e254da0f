"""A result in, a Plotly figure out. Pages and reports share these."""
