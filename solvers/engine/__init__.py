"""What the three methods share: the problem as arrays, and one solve in progress."""
