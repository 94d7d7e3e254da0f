"""Numerics on arrays. Nothing here knows pandas, files, SQL or Dash."""
