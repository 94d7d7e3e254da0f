"""What is asked for: the settings, the stations of a pair, and the pairs of a matrix."""
