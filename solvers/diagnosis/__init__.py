"""Why something does not fit, in plain words."""
