import json
import subprocess
import sys

import pytest

from tests.needs import shared_file


def test_files_convert_in_any_order_and_through_a_workbook(paas, folder):
    assert paas("convert rooms.csv classes.csv -o a.json")[:2] == (0, "")
    paas("convert classes.csv rooms.csv -o b.xlsx")
    paas("convert b.xlsx -o b.json")
    assert (folder / "a.json").read_bytes() == (folder / "b.json").read_bytes()
    assert [klass["id"] for klass in json.loads((folder / "a.json").read_text())["classes"]] == ["C1", "C2", "C3"]


def test_a_file_of_enrolments_updates_an_instance(paas, folder):
    paas("convert rooms.csv classes.csv -o term.json")
    (folder / "numbers.csv").write_text("Class,Enrolled\nC2,7")
    assert paas("convert term.json numbers.csv -o new.json")[0] == 0
    assert [klass["enrolled"] for klass in json.loads((folder / "new.json").read_text())["classes"]] == [29, 7, 50]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("rooms.csv absent.csv -o out.json", "absent.csv: cannot open it"),
        ("rooms.csv . -o out.json", "cannot open it"),
        ("rooms.csv -o out.json", "no classes were found"),
        ("classes.csv -o out.json", "no rooms were found"),
        ("rooms.csv classes.csv -o nowhere/out.json", "cannot write it"),
        ("rooms.csv classes.csv -o .", "cannot write it"),
        ("rooms.csv classes.csv -o ./rooms.csv", "one of the files being read"),
        ("rooms.csv classes.csv -o out.json --mapping rooms.csv", "not valid JSON"),
        ("rooms.csv classes.csv -o out.json --encoding klingon", "cannot be read as klingon"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(paas, folder, line, cause):
    status, out, err = paas(f"convert {line}")
    assert (status, out) == (2, "") and cause in err
    assert sorted(path.name for path in folder.iterdir()) == ["classes.csv", "rooms.csv"]


def test_a_question_says_which_flag_answers_it(paas, folder):
    (folder / "classes.csv").write_text("Term,Class,Students,Schedule,Room\nFall 25,C1,5,M 8-9,N-1\n26S,C1,5,T 8-9,N-2")
    status, _, err = paas("convert rooms.csv classes.csv -o out.json")
    assert status == 2 and "--term 'Fall 25'" in err and "--term 26S" in err
    status, _, err = paas("convert rooms.csv classes.csv -o out.json --term 26S --answer mispelt=1")
    assert status == 0 and "Taken as: The office's current allocation" in err and "mispelt=1 was not used" in err


def test_bad_rows_can_be_left_out_and_listed(paas, folder):
    (folder / "classes.csv").write_text("Class,Students,Schedule\nC1,5,M 8-9\nC2,five\x1b,M 8-9")
    status, _, err = paas("convert rooms.csv classes.csv -o out.json")
    assert status == 2 and 'classes.csv, row 3, "Students"' in err and "--skip-bad-rows" in err and "\x1b" not in err
    assert paas("convert rooms.csv classes.csv -o out.json --skip-bad-rows --left-out left.csv")[0] == 0
    assert "classes.csv,,3,Students," in (folder / "left.csv").read_text()


def test_the_guessed_mapping_can_be_saved_edited_and_used(paas, folder):
    (folder / "classes.csv").write_text("Class,Pax,Schedule\nC1,15,M 8-9")
    assert paas("convert rooms.csv classes.csv -o out.json --save-mapping map.json")[0] == 2
    (folder / "map.json").write_text((folder / "map.json").read_text().replace('"Pax": "ignore"', '"Pax": "enrolled"'))
    assert paas("convert rooms.csv classes.csv -o out.json --mapping map.json")[0] == 0
    assert json.loads((folder / "out.json").read_text())["classes"][0]["enrolled"] == 15


def test_converting_loads_neither_django_nor_numba(folder):
    script = "import sys, paas_site.cli as cli; cli.main(sys.argv[1:]); print({'django', 'numba'} & set(sys.modules))"
    command = [sys.executable, "-c", script, "convert", "rooms.csv", "classes.csv", "-o", "out.json"]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == "set()\n"


@pytest.mark.parametrize(
    ("files", "flags"), [("icmc-2025.xlsx", ""), ("iscte-*", ""), ("ufpb-*", ""), ("amherst-*", "--term 1112F")]
)
def test_the_reference_sets_convert(paas, files, flags):
    assert paas(f"convert {' '.join(map(str, shared_file('spreadsheets').glob(files)))} {flags} -o out.json")[0] == 0
