import pytest

from allocation.formats.instance import read_instance
from paas_site.cli import main
from solvers.generator import MAX_SLOTS, generate
from solvers.interface import Options
from solvers.solve import solve
from solvers.times import MINUTES_PER_DAY

PAPER_SIZES = [(60, 50, 10, 3, 5), (60, 200, 40, 4, 40), (60, 250, 40, 3, 50), (85, 143, 23, 5, 39)]


@pytest.mark.parametrize("sizes", PAPER_SIZES)
def test_the_papers_sizes_are_met_and_can_be_allocated_in_full(sizes):
    _slots, classes, rooms, resources, profiles = sizes
    for seed in range(3):
        problem = generate(*sizes, seed)
        assert (len(problem.classes), len(problem.rooms), len(problem.profiles)) == (classes, rooms, profiles)
        assert len(frozenset().union(*(room.resources for room in problem.rooms))) <= resources
        assert all(problem.classes_of_profile)
        assert (problem.distances == problem.distances.T).all()
        assert solve(problem, options=Options(iterations=200)).score.unplaced == ()


@pytest.mark.parametrize("slots", [1, 4, 7, 75, 76, MAX_SLOTS])
def test_times_keep_to_the_slots_of_a_working_week(slots):
    times = {meeting.time for meeting in generate(slots, 300, 1, 0, 0, seed=0).meetings}
    assert all(0 <= time.start < time.end <= MINUTES_PER_DAY and time.day < 5 for time in times)
    assert len({(time.day, time.start) for time in times}) <= slots


def test_the_command_writes_the_same_readable_file_for_the_same_seed(tmp_path):
    short = ["-H", "30", "-T", "12", "-S", "4", "-R", "7", "-P", "3"]
    long = ["--slots", "30", "--classes", "12", "--rooms", "4", "--resources", "7", "--profiles", "3"]
    files = []
    for number, (sizes, seed) in enumerate(((short, "1"), (long, "1"), (short, "2"))):
        path = tmp_path / f"{number}.json"
        assert main(["generate", *sizes, "--seed", seed, "-o", str(path)]) == 0
        files.append(path.read_bytes())
    assert files[0] == files[1] != files[2]
    assert read_instance(files[0]).problem.classes == generate(30, 12, 4, 7, 3, seed=1).classes


def test_the_command_refuses_bad_sizes_and_paths(tmp_path, capsys):
    assert main(["generate", "-S", "0", "-o", str(tmp_path / "term.json")]) == 2
    assert "The number of rooms must be from 1 to 5000, not 0." in capsys.readouterr().err
    assert main(["generate", "-o", str(tmp_path / "absent" / "term.json")]) == 2
    assert "Cannot write" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []
