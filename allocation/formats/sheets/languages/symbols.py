"""Signs, units and programs' output, which belong to no language."""

from allocation.formats.sheets.languages.language import Language

SYMBOLS = Language(
    code="symbols",
    header_words={"other": "m2"},
    column_names={"distance": "distance m"},
    hours="h",
    minutes="min",
    # "1 0" is 1.0 without its punctuation.
    yes="x, 1, 1 0",
    no="0, 0 0",
    nulls="nan, null, n a",
    distance_units="m, min",
)

TICKS = frozenset("✓✔☑✅√•*")
DASHES = "‐‑‒–—―−~〜"
