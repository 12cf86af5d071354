import pytest

from allocation.domain.names import natural
from allocation.domain.timetables import allocations, reports
from allocation.domain.timetables import grid as layout
from allocation.domain.timetables.filters import Filter
from allocation.domain.timetables.timetable import timetable_of
from allocation.domain.timetables.wording import cost_lines, weeks_label
from solvers.times import WeeklyTime
from tests import sample


@pytest.fixture
def timetable(allocation):
    return timetable_of(allocation)


def test_room_use_counts_floors_and_alternate_weeks_once(timetable):
    use = {row.day: dict(zip(row.hours, row.percents, strict=True)) for row in reports.room_use(timetable)}
    assert list(use) == [0, 1, 2, 3, 4, 5]
    # Six single rooms: the combined lab takes two, and the two seminars share one.
    assert (use[1][15], use[3][10], use[0][9], use[4][15]) == (33, 17, round(100 * (50 + 60) / 360), 0)


def test_seat_fill_is_weighted_by_length(timetable):
    fills = {row.room: row for row in reports.seat_fill(timetable)}
    # The two seminars take turns, so each counts for half.
    assert fills["N1"].percent == round(100 * (38 * 200 + 15 * 50 + 18 * 50 + 22 * 180) / (40 * 480))
    assert (fills["L2"].meetings, fills["L2"].shares_booked_floor) == (0, True)


def test_peak_demand_knows_weeks_and_combined_rooms(timetable):
    bands = [(band.seats, band.demand, band.supply) for band in reports.peak_demand(timetable.problem)]
    assert bands == [(1, 2, 6), (21, 2, 5), (26, 2, 4), (41, 1, 3)]


def test_profiles_and_room_changers(term, user):
    timetable = timetable_of(sample.allocate(term, {**sample.ROOMS, "CALC": ["N1", "S1"]}, by=user))
    assert reports.profile_rooms(timetable)[0] == reports.ProfileRooms("Year 1", ["L1/L2", "N1", "S1"], 11, 2)
    assert [[card.room.id for card in cards] for cards in reports.room_changers(timetable)] == [["N1", "S1"]]
    assert cost_lines(timetable)[1].sentence == "1 class changes room"
    assert sum(line.cost for line in cost_lines(timetable)) == timetable.score.cost


@pytest.mark.parametrize(
    ("time", "seats", "resources", "free"),
    [
        (sample.TUE_14, 0, (), ["N1", "S1", "Hall", "N2"]),
        (sample.WED_8, 0, ["lab"], ["L2"]),
        (WeeklyTime(4, 900, 960), 46, (), ["L1/L2"]),
        (WeeklyTime(3, 600, 700, frozenset({7})), 30, (), ["N1", "S1", "Hall", "L1/L2"]),
        (WeeklyTime(0, 590, 600), 40, (), ["N1", "Hall", "L1/L2"]),
    ],
)
def test_free_rooms(timetable, time, seats, resources, free):
    assert [room.id for room in reports.free_rooms(timetable, time, seats, resources)] == free


@pytest.mark.parametrize(
    ("wanted", "classes"),
    [
        (Filter(text="calculo"), ["CALC", "CALC"]),
        (Filter(text="instructor 2 s1"), ["PHYS"]),
        (Filter(building="South", max_seats=45), ["PHYS", "CHEM"]),
        (Filter(resource="lab", min_seats=30), ["PROG"]),
        (Filter(profile="Year 2", day=2), ["CHEM"]),
        (Filter(state="unplaced"), []),
    ],
)
def test_filters(timetable, wanted, classes):
    assert [timetable.problem.owner(one).id for one in wanted.meetings(timetable)] == classes


def test_a_week_widens_for_a_weekend_and_sets_alternate_weeks_side_by_side(timetable):
    blocks = layout.RoomBlocks(timetable)
    week = layout.week_of(timetable, blocks.of(timetable.problem.room_index["N1"]))
    assert (week.frame.days, week.frame.first, len(week.frame.slots)) == ([0, 1, 2, 3, 4, 5], 420, 15)
    assert [(block.card.code, block.lane, block.lanes) for block in dict(week.days)[3]] == [
        ("ODD", 0, 2),
        ("EVEN", 1, 2),
    ]
    part = layout.week_of(timetable, blocks.of(timetable.problem.room_index["L2"]))
    assert [(day, one.card.code, one.elsewhere) for day, shown in part.days for one in shown] == [(1, "PROG", True)]
    assert part.frame.days == [0, 1, 2, 3, 4]


def test_a_comparison_scores_both_sides_with_one_set_of_weights(allocation, term, user):
    other = sample.allocate(term, {**sample.ROOMS, "SAT": ["Hall"]}, by=user)
    other.empty_seats = 2
    comparison = allocations.compare(allocation, other)
    assert [(one.before.room, one.after.room) for one in comparison.differences] == [("N1", "Hall")]
    assert comparison.cost_change == 2 * (78 - 45)


def test_words_for_weeks_and_the_order_of_names():
    assert [weeks_label(weeks) for weeks in (None, [3], [1, 3, 5], [2, 4, 6], [1, 2, 3, 7])] == [
        "",
        "week 3",
        "odd weeks 1–5",
        "even weeks 2–6",
        "weeks 1-3, 7",
    ]
    assert sorted(["r10", "R2", "Ágora", "2"], key=natural) == ["2", "Ágora", "R2", "r10"]
