"""One cell to days, clock times and dates."""
