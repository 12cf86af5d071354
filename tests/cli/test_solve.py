import csv
import json
import os
import pty
import signal
import subprocess
import sys

import pytest

from tests.needs import referee, shared_file

SOLVE = "solve rooms.csv classes.csv -o out.csv --json --time-limit 0.3"


def rooms_in(path):
    with path.open(encoding="utf-8-sig") as file:
        return [row["room"] for row in csv.DictReader(file)]


@pytest.mark.parametrize("solver", ["auto", "cga --population 20 --tournament 3 --order random", "mip --time-limit 30"])
def test_each_method_writes_the_timetable_and_reports_its_cost(paas, folder, solver):
    status, out, _ = paas(f"{SOLVE} --solver {solver}")
    result = json.loads(out)
    assert status == 0 and {"status", "cost", "terms", "unplaced", "bound", "seconds"} <= result.keys()
    assert (rooms_in(folder / "out.csv"), result["cost"], result["unplaced"]) == (["N-1", "N-1", "S-1", "N-2"], 28, 0)


def test_the_referee_agrees_on_the_real_workbook(paas, folder):
    weights = "10,20000,100,3000,1000"
    status, out, _ = paas(
        f"solve {shared_file('spreadsheets/icmc-2025.xlsx')} -o out.csv --json --time-limit 1 --weights {weights}"
    )
    verdict = referee(shared_file("instances/icmc-2025.json"), folder / "out.csv", weights)
    assert (status, verdict["violations"], verdict["unplaced"], verdict["cost"]) == (0, [], 0, json.loads(out)["cost"])


def test_what_cannot_be_placed_is_explained_and_the_rest_is_written(paas, folder):
    (folder / "rooms.csv").write_text("Room,Seats\nN-1,30\nS-1,32")
    status, out, err = paas(SOLVE)
    result = json.loads(out)
    assert (status, result["status"], rooms_in(folder / "out.csv")) == (3, "partial", ["N-1", "N-1", "S-1", ""])
    (unplaced,) = result["unplaced_meetings"]
    assert unplaced["class"] == "C3" and "50" in unplaced["reason"] and err.count(unplaced["reason"]) == 1
    assert "No room, for the reasons above: C3." in err
    assert result["checks"][0] in err


def test_keeping_close_moves_only_what_lost_its_room(paas, folder):
    (folder / "out.csv").write_text("class,meeting,room\nC1,1,N-2\nC1,2,N-2\nC2,1,Gone\nC3,1,N-2\nC9,1,N-1")
    status, _, err = paas(f"{SOLVE} --keep-close-to out.csv")
    assert (status, rooms_in(folder / "out.csv")) == (0, ["N-2", "N-2", "N-1", "N-2"])
    assert '"Gone"' in err and '"C9"' in err


def test_a_part_is_solved_with_the_rest_fixed(paas, folder):
    (folder / "old.csv").write_text("class,meeting,room\nC1,1,N-2\nC1,2,N-2\nC2,1,S-1\nC3,1,N-2")
    assert paas(f"{SOLVE} --start old.csv --only-profile Art")[0] == 0
    assert rooms_in(folder / "out.csv") == ["N-2", "N-2", "N-1", "N-2"]
    assert 'There is no class "C9"' in paas(f"{SOLVE} --start old.csv --only-class C9")[2]


def test_the_offices_allocation_is_compared_and_can_be_repaired(paas, folder):
    (folder / "classes.csv").write_text(
        "Class,Students,Schedule,Room\nC1,9,M 8-10,N-2\nC2,40,M 9-11,N-2\nC3,9,F 8-9,N-2"
    )
    result = json.loads(paas(f"{SOLVE} --repair")[1])
    assert (result["current"]["double_bookings"], result["moved"]) == (1, 1)
    assert rooms_in(folder / "out.csv") == ["N-1", "N-2", "N-2"]


def test_a_partial_solve_names_what_it_moved_outside_the_part(paas, folder):
    (folder / "classes.csv").write_text(
        "Class,Students,Schedule,Room\nC1,9,M 8-10,N-2\nC2,40,T 9-11,N-1\nC3,9,F 8-9,N-2"
    )
    _, out, said = paas(f"{SOLVE} --only-class C1")
    [moved] = json.loads(out)["moved_outside_part"]
    assert (moved["class"], moved["old_room"], moved["new_room"]) == ("C2", "N-1", "N-2")
    assert "1 meeting outside the chosen part" in said and "to N-2: N-1 seats 30 and the class has 40." in said
    assert json.loads(paas(f"{SOLVE} --only-class C2")[1])["moved_outside_part"] == []


def test_a_rule_that_the_term_has_counts_once_and_any_other_is_added(paas, folder):
    wish = {"effect": "avoid", "classes": {"id": ["C3"]}, "cost": 100}
    for name, rule in (("own", wish), ("same", wish | {"note": "Again"}), ("dearer", wish | {"cost": 300})):
        (folder / f"{name}.json").write_text(json.dumps({"format": "paas-rules/1", "rules": [rule]}))
    for name, cost, note in (("same", 100, "counts once"), ("dearer", 400, "both count")):
        _, out, said = paas(f"{SOLVE} --rules {name}.json".replace("rooms.csv", "rooms.csv own.json"))
        assert json.loads(out)["terms"]["rules"] == cost and note in said


def test_a_rule_that_chooses_nothing_is_named(paas, folder):
    rule = {"effect": "avoid", "rooms": {"id": ["n-1"]}}
    (folder / "rules.json").write_text(json.dumps({"format": "paas-rules/1", "rules": [rule]}))
    status, out, said = paas(f"{SOLVE} --rules rules.json")
    (warning,) = json.loads(out)["warnings"]
    assert status == 0 and "n-1” chooses no room" in warning and warning in said


def test_the_closing_words_say_what_is_not_known_and_sum_up_unmet_wishes(paas, folder):
    (folder / "classes.csv").write_text("Class,Students,Schedule,Room\nC1,9,M 8-10,N-2\nC2,9,F 8-9,N-2")
    said = paas(SOLVE)[2]
    assert "With no rules" in said and "Not measured: walking distance (give distances" in said
    assert "These costs do not say which is better" in said and "same room in both: 0 of 2" in said
    wish = {"effect": "avoid", "rooms": {"id": ["N-1"]}, "cost": 1}
    (folder / "rules.json").write_text(json.dumps({"format": "paas-rules/1", "rules": [wish]}))
    _status, out, said = paas(f"{SOLVE} --rules rules.json")
    assert (
        "2 meetings miss a wish of yours. That costs 2." in said
        and "With no rules" not in said
        and "do not say" not in said
    )
    assert [(one["count"], one["cost"]) for one in json.loads(out)["unmet_wishes"]] == [(2, 2)]


def test_the_comfort_margin_steers_a_class_to_a_larger_room(paas, folder):
    result = json.loads(paas(f"{SOLVE} --comfort 85")[1])
    assert (result["terms"]["crowding"], rooms_in(folder / "out.csv")[:2]) == (1, ["N-2", "N-2"])


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--weights 1,2,3", "five numbers"),
        ("--weights 1,2,3,4,nan", "Each weight"),
        ("--time-limit -1", "give a number"),
        ("--time-limit nan", "give a number"),
        ("--threads 0", "whole number from 1"),
        ("--repair", "no current allocation"),
        ("--only-class C1", "--start or --keep-close-to"),
        ("--keep-close-to rooms.csv", "needs the columns"),
        ("-o nowhere/out.csv --time-limit 1000 --solver cga", "cannot write it"),
    ],
)
def test_bad_flags_end_with_status_2_before_solving(paas, folder, flags, cause):
    status, out, err = paas(f"{SOLVE} {flags}")
    assert (status, out, (folder / "out.csv").exists()) == (2, "", False) and cause in err


def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_best_so_far(paas, folder):
    paas("generate -o term.json")
    terminal, child_side = pty.openpty()
    line = "solve term.json -o out.csv --json --solver cga --time-limit 600"
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "120"}
    command = [sys.executable, "-m", "paas_site", *line.split()]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=child_side, env=environment) as child:
        try:
            os.close(child_side)
            shown = b""
            while b"Ctrl-C keeps this" not in shown:
                shown += os.read(terminal, 4096)
            child.send_signal(signal.SIGINT)
            result = json.loads(child.communicate(timeout=60)[0])
        finally:
            child.kill()
            os.close(terminal)
    assert result["stopped"] and child.returncode in (0, 3)
    assert sum(map(bool, rooms_in(folder / "out.csv"))) == result["placed"] > 0
