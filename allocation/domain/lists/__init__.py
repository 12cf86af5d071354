"""Work on many rows of a list at once: narrowing it, and changing or deleting what is selected."""
