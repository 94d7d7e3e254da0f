"""Formats with rules of their own are turned into tables or segments."""
