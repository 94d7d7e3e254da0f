"""Segments are joined into series, which are cleared of codes, repeats and stray dates."""
