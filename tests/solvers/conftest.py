import pytest

from solvers.mip import highs, method, parts


class InProcess:
    """The same model and solver as `SolverProcess`, without the third of a second that a process takes to start."""

    def __init__(self, tables, task):
        self.told = []
        work = parts.improve_in_parts if task.in_parts else highs.carry_out
        work(tables, task, self.told.append)

    def __enter__(self):
        return self

    def __exit__(self, *error):
        pass

    def news(self, give_up):
        return self.told


@pytest.fixture
def highs_in_process(monkeypatch):
    monkeypatch.setattr(method, "SolverProcess", InProcess)
