"""The reports that an office is asked for: the measures, and the tables that pages, files and the API make of them."""
