"""The columns and headings that tell the time are found and turned into dates."""
