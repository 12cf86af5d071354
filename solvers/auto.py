"""The `auto` method."""

from solvers.mip import method
from solvers.run import Run


def search(run: Run) -> None:
    method.search(run)
