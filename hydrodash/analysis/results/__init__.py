"""What a calibration gives: the result, its verdict, its words and its file."""
