"""The pages that take files from upload to a term."""
