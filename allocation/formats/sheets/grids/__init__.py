"""Timetables drawn as grids, unfolded into tables with a row for each meeting."""
