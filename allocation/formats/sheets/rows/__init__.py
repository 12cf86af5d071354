"""Rows to rooms, classes and meetings."""
