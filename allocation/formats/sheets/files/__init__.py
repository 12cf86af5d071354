"""Bytes to grids of cells, with one module for each container."""
