"""The hot loops, compiled by numba. Nothing that the web process needs may import this package."""
