"""Measures the solving methods. `python -m benchmarks.solvers --help` tells how."""
