"""Reports that spread each class over several lines, as lists with a row for each meeting."""
