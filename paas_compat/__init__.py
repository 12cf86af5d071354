"""Keeps released names working. `table.py` lists them, and `finder.py` answers their imports."""
