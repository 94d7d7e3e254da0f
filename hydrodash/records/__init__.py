"""Stations and their series: reading files, units, alignment and checks."""
