"""A sheet is held as a grid, and each cell is judged by its shape and turned into a value."""
