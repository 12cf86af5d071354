import json

CLOSURES = "Room,Start date,End date\nN-2,2027-03-12,2027-03-15\n"


def dated_instance(paas, folder, **more):
    paas("convert rooms.csv classes.csv -o term.json")
    term = json.loads((folder / "term.json").read_text())
    term["rooms"][1]["unavailable"] = [{"day": "sun", "start": "08:00", "end": "09:00"}]
    calendar = {"starts_on": "2027-03-01", "ends_on": "2027-06-30"}
    (folder / "term.json").write_text(json.dumps(term | {"calendar": calendar} | more))


def test_a_spreadsheets_closures_become_unavailable_times_in_their_weeks(paas, folder):
    dated_instance(paas, folder)
    (folder / "works.csv").write_text(CLOSURES)
    (folder / "holidays.csv").write_text("Date,Name\n2027-04-21,Tiradentes\n")
    status, _out, said = paas("convert term.json works.csv holidays.csv -o out.json")
    term = json.loads((folder / "out.json").read_text())
    times = [(time["day"], time.get("weeks")) for time in term["rooms"][1]["unavailable"]]
    assert (status, times) == (0, [("sun", None), ("mon", [3]), ("fri", [2]), ("sat", [2]), ("sun", [2])])
    assert "Closures were read as unavailable times" in said
    assert "closures" not in term
    assert term["calendar"]["holidays"] == [{"from": "2027-04-21", "to": "2027-04-21", "name": "Tiradentes"}]


def test_without_a_first_day_the_weekdays_close_in_every_week(paas, folder):
    (folder / "works.csv").write_text(CLOSURES)
    assert "in every week" in paas("convert rooms.csv classes.csv works.csv -o out.json")[2]
    closed = json.loads((folder / "out.json").read_text())["rooms"][1]["unavailable"]
    dates = [{"from": "2027-03-12", "to": "2027-03-15"}]
    assert closed[0] == {"day": "mon", "start": "00:00", "end": "24:00", "dates": dates}


def test_solving_says_that_it_does_not_avoid_an_instances_closures(paas, folder):
    dated_instance(paas, folder, closures=[{"room": "N-2", "from": "2027-03-16"}])
    status, _out, said = paas("solve term.json -o out.csv --iterations 1")
    assert (status, "closed on some dates (N-2), and the result does not avoid them" in said) == (0, True)
