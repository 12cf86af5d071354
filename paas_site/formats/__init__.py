"""How dates are written: one form on every page and in every message, for each language."""
