"""Grids of cells as tables of names, numbers and periods."""
