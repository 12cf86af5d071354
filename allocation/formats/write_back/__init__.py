"""The office's own file, with the rooms filled in. Start at `writing`."""
