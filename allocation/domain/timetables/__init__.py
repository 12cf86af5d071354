"""Allocations: editing, comparing, reporting on, publishing and exporting them."""
