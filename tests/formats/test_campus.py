from dataclasses import replace

import pytest

from allocation.formats.campus.doubts import doubts_about
from allocation.formats.campus.positions import Position, metres_between, read_position
from allocation.formats.errors import BadInput, Unreadable
from allocation.formats.instance import read_instance, write_instance
from allocation.formats.merging import merge
from allocation.formats.reading import Source, read_files
from allocation.formats.workbook import write_workbook
from tests.formats.reading import attempt, messages

ROOMS = "Room,Building,Capacity\nA1,Arts,30\nA2,Arts,30\nB1,Biology,30\nC1,Chapel,30\n"
# A thousandth of a degree of latitude is 111 m.
ARTS, BIOLOGY, CHAPEL = Position(42.3701, -72.5171), Position(42.3728, -72.5171), Position(42.3755, -72.5171)
PLACES = {"Arts": ARTS, "Biology": BIOLOGY, "Chapel": CHAPEL}
BUILDINGS = "Building,Latitude,Longitude\n" + "".join(f"{name},{place}\n" for name, place in PLACES.items())


@pytest.mark.parametrize(
    "text",
    [
        "42.37, -72.52",
        "42.37,-72.52",
        " (42.37  −72.52) ",
        "42,37; -72,52",
        "42,37, -72,52",
        "42.37° N, 72.52° W",
        "N 42.37 W 72.52",
        "72.52 O 42.37 N",
        "42°22'12.0\"N 72°31'12.0\"W",
        "42° 22′ 12″ N, 72° 31′ 12″ W",
    ],
)
def test_coordinates_are_read_as_maps_give_them(text):
    assert read_position(text) == (42.37, -72.52)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("-72.52, 42.37", "The latitude comes first: is it 42.37, -72.52"),
        ("139.76, 35.71", "is it 35.71, 139.76"),
        ("0, 0", "no campus lies at"),
        ("95, 190", "no campus lies at"),
        *(
            (text, "cannot read")
            for text in ("42.37", "42,37", "1,2,3", "nan, nan", "42 N, 72 S", "-42 S, 72 W", "Hall")
        ),
    ],
)
def test_what_can_be_no_building_is_refused(text, message):
    with pytest.raises(Unreadable, match=message):
        read_position(text)


def test_the_straight_line_is_over_the_globe():
    assert metres_between([Position(60, 179.999)], [Position(60, -179.999)]).item() == pytest.approx(111.2, abs=0.1)


SAO_CARLOS = {"A": Position(-22.0071, -47.8946), "B": Position(-22.0062, -47.8951), "C": Position(-22.0049, -47.8961)}


@pytest.mark.parametrize(
    ("changed", "message"),
    [
        ({}, ""),
        ({"C": Position(-47.8961, -22.0049)}, "look swapped: is it -22.0049, -47.8961?"),
        ({"C": Position(22.0049, -47.8961)}, "A minus sign looks wrong: is it -22.0049, -47.8961?"),
        ({"C": Position(-24.0049, -47.8961)}, "C is 222 km from A. Check them"),
        ({name: place.swapped for name, place in SAO_CARLOS.items()}, "far from the time zone America/Sao_Paulo"),
        ({"C": SAO_CARLOS["A"]}, "the same coordinates, so they count as next door: A, C"),
        ({"C": Position(-22.01, -47.9)}, "Give four or more for: C"),
    ],
)
def test_unlikely_coordinates_are_noticed(changed, message):
    found = doubts_about(SAO_CARLOS | changed, "America/Sao_Paulo")
    assert [message in one for one in found] == [True] * bool(message), found


@pytest.mark.parametrize(
    "files",
    [
        {"rooms": ROOMS, "places": BUILDINGS},
        {"rooms": ROOMS, "places": "Nome;Coordenadas\n" + "".join(f"{n.upper()};{p}\n" for n, p in PLACES.items())},
        {
            "rooms": f"Room,Building,Capacity,Lat,Long\nA1,Arts,30,,\nA2,Arts,30,{ARTS}\n"
            f"B1,Biology,30,{BIOLOGY}\nC1,Chapel,30,{CHAPEL}\n"
        },
    ],
)
def test_imported_coordinates_give_minutes_on_foot(files):
    record = attempt(**files).record()
    assert record.campus.positions == PLACES
    assert record.problem.distances[0].tolist() == [0, 0, 5, 10]


def test_a_faulty_coordinate_names_its_row_and_costs_no_room():
    wrong = attempt(rooms=ROOMS, places=BUILDINGS.replace(str(CHAPEL), str(CHAPEL.swapped)))
    assert [(issue.row, "The latitude comes first" in issue.message) for issue in wrong.errors] == [(4, True)]
    unknown = attempt(rooms=ROOMS, places=f"{BUILDINGS}Stadium,42.36,-72.51\n")
    assert [(issue.row, issue.message) for issue in unknown.left_out] == [(5, "no room is in this building.")]
    beside = attempt(rooms=f"Room,Building,Capacity,Lat,Lon\nA1,Arts,30,0,0\nB1,Biology,30,{BIOLOGY}\n")
    assert (len(beside.record().problem.rooms), beside.record().campus.positions) == (2, {"Biology": BIOLOGY})
    assert "the coordinates were left out" in str(messages(beside.notes))


@pytest.mark.parametrize("name", ["term.json", "term.xlsx"])
@pytest.mark.parametrize("pairs", ["", "A1,C1,2\n"])
def test_our_files_tell_what_was_given_from_what_was_worked_out(name, pairs):
    record = attempt(rooms=ROOMS, places=BUILDINGS, distances=f"From,To,Distance\nArts,Biology,5\n{pairs}").record()
    record = replace(record, campus=replace(record.campus, default_distance=7.5))
    content = (write_instance if name.endswith("json") else write_workbook)(record)
    reading = read_files([Source(name, content)])
    assert reading.is_ready
    again = reading.record()
    assert again.campus == record.campus
    assert again.campus.given == {("Arts", "Biology")}
    moved = attempt(rooms=None, base=again, places="Building,Lat,Lon\nArts,42.3674,-72.5171\n")
    assert merge(again, moved.patch).record.problem.distances[:2, 2:].tolist() == [[5, 2 if pairs else 15], [5, 15]]


def test_columns_that_only_sound_like_coordinates_keep_their_meaning():
    rooms, classes = "Room,Capacity,GPS\nA,30,1\nB,30,\n", f"Code,Schedule,Lat,Long\nC1,Mon 8:00-9:00,{ARTS}\n"
    reading = attempt(classes, rooms)
    assert [table.kind for table in reading.tables] == ["classes", "rooms"]
    assert (reading.patch.rooms["A"]["resources"], reading.patch.positions) == ({"GPS"}, {})


def test_an_instance_file_may_give_only_coordinates():
    text = """{"rooms": [{"id": "A", "capacity": 1, "building": "a"}, {"id": "B", "capacity": 1, "building": "b"}],
        "classes": [], "campus": {"buildings": [{"id": "a", "latitude": 1, "longitude": 1},
        {"id": "b", "latitude": LATITUDE, "longitude": 1}]}}"""
    assert read_instance(text.replace("LATITUDE", "1.0027").encode()).problem.distances[0, 1] == 5
    assert read_instance(text.replace("LATITUDE", "2").encode()).problem.distances[0, 1] == 60
    with pytest.raises(BadInput, match="a number of degrees"):
        read_instance(text.replace("LATITUDE", "NaN").encode())


@pytest.mark.parametrize(
    ("held", "given", "found"),
    [("3", "Bloco 3", True), ("Arts Building", "arts", True), ("Prédio 3", "Bloco 3", False), ("3", "Bloco 30", False)],
)
def test_a_building_is_known_with_or_without_the_word_for_one(held, given, found):
    rooms = f"Room,Building,Capacity\nA1,{held},30\nC1,Chapel,30\n"
    record = attempt(rooms=rooms, places=f"Building,Latitude,Longitude\n{given},{ARTS}\n").record()
    assert record.campus.positions == ({held: ARTS} if found else {})
    distances = attempt(rooms=rooms, walks=f"From,To,Distance\n{given},Chapel,7\n").record().problem.distances
    assert (distances is not None and distances[0, 1] == 7) == found
