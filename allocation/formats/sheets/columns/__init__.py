"""Grids to tables, and columns to roles."""
