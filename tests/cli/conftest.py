import pytest

from paas_site.cli import main

ROOMS = "Room,Building,Seats\nN-1,North,30\nN-2,North,60\nS-1,South,32\n"
CLASSES = """Class,Students,Programme,Schedule
C1,29,Law,MW 8:00-10:00
C2,30,Art,Mon 9:00-11:00
C3,50,Art,Tue 9:00-11:00
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working directory, with a small term in rooms.csv and classes.csv."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "rooms.csv").write_text(ROOMS)
    (tmp_path / "classes.csv").write_text(CLASSES)
    return tmp_path


@pytest.fixture
def paas(folder, capsys):
    """Runs a command line, and returns its exit status, standard output and standard error."""

    def run(line):
        try:
            status = main(line.split())
        except SystemExit as exit:
            status = exit.code
        return status, *capsys.readouterr()

    return run
