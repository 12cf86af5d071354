"""Judging and suggesting moves made by hand."""
