"""Solves: queuing them, running them in a worker and recovering lost ones."""
