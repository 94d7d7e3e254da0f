"""The general reader cuts a sheet into blocks and takes a segment from each column of values."""
