"""Taking back what was done: restore points, and terms that were deleted."""
