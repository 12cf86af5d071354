from allocation.formats.instance import write_instance
from allocation.formats.records import TermRecord
from allocation.formats.rules_file import read_rules
from benchmarks.planted_office import College, with_habits


def write_term(path, seed):
    problem, rooms = College(seed=seed).allocated(with_habits)
    path.write_bytes(write_instance(TermRecord(problem, current=rooms)))
    return sum(len(klass.meetings) for klass in problem.classes if klass.department == "D0")


def test_each_instance_file_is_a_term_and_solve_takes_the_rules(paas, folder):
    taught = write_term(folder / "autumn.json", 0) + write_term(folder / "spring.json", 1)
    status, out, err = paas("learn autumn.json spring.json ./autumn.json -o rules.json")
    assert (status, out) == (0, "")
    assert f"{taught} of {taught} D0 meetings were in B0" in err and len(err.splitlines()) < 70
    assert all(rule.is_wish for rule in read_rules((folder / "rules.json").read_bytes()))
    status, out, _err = paas("solve spring.json --rules rules.json --iterations 20 --json -o out.csv")
    assert status == 0 and '"rules"' in out


def test_a_term_without_an_allocation_is_bad_input(paas, folder):
    status, _out, err = paas("learn rooms.csv classes.csv -o rules.json")
    assert status == 2 and "rooms.csv, classes.csv: no meeting has a current room" in err
    assert not (folder / "rules.json").exists()


def test_spreadsheets_with_too_little_to_tell_give_an_empty_list(paas, folder):
    (folder / "classes.csv").write_text("Class,Students,Schedule,Room\nC1,29,MW 8:00-10:00,N-1\n")
    status, _out, err = paas("learn rooms.csv classes.csv --room-column current -o rules.json")
    assert status == 0 and "no rule is proposed" in err
    assert read_rules((folder / "rules.json").read_bytes()) == ()


def test_no_term_is_overwritten(paas, folder):
    write_term(folder / "autumn.json", 0), write_term(folder / "spring.json", 1)
    status, _out, err = paas("learn autumn.json spring.json -o spring.json")
    assert status == 2 and "one of the files being read" in err
