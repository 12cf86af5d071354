"""Measurements of speed, memory and quality. docs/benchmarks.md holds the figures."""
