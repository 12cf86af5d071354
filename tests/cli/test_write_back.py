import csv
import json

from tests.cli.conftest import CLASSES

SOLVE = "solve rooms.csv classes.csv --iterations 20"


def test_each_file_of_classes_comes_back_with_the_timetables_rooms(paas, folder):
    status, out, _said = paas(f"{SOLVE} -o out.csv --write-back new/back --json")
    assert (status, json.loads(out)["write_back"]["files"]) == (0, ["new/back/classes.csv"])
    timetable = csv.DictReader((folder / "out.csv").read_text("utf-8-sig").splitlines())
    rooms = {"Class": "Room"} | {row["class"]: row["room"] for row in timetable}
    expected = [f"{line},{rooms[line.partition(',')[0]]}" for line in CLASSES.splitlines()]
    assert (folder / "new/back/classes.csv").read_text().splitlines() == expected


def test_neither_an_input_nor_the_timetable_is_overwritten(paas, folder):
    status, _out, said = paas(f"{SOLVE} -o out.csv --write-back .")
    assert status == 2 and "one of the files being read" in said
    assert (folder / "classes.csv").read_text() == CLASSES and not (folder / "out.csv").exists()
    (folder / "back").mkdir()
    status, _out, said = paas(f"{SOLVE} -o back/classes.csv --write-back back")
    assert status == 2 and "timetable would be overwritten" in said
