"""Bringing files into a term: `uploads` holds them, `planning` previews, and `applying` saves."""
