import pytest

from allocation import models
from allocation.domain.data.distance_sources import walks_in
from allocation.domain.data.extraction import extract
from allocation.domain.data.terms import copy_term, create_term
from allocation.domain.importing.applying import apply_import
from allocation.domain.importing.planning import plan_import
from allocation.domain.overview import findings_of
from allocation.domain.restoring import points
from allocation.domain.timetables.exports import term_file
from allocation.formats.reading import Source
from tests.api.conftest import TermClient
from tests.formats.reading import source
from tests.formats.test_campus import ARTS, BIOLOGY, BUILDINGS, CHAPEL, ROOMS
from tests.web.pages import soup, submit, text, url


def bring_in(term, **files):
    plan = plan_import(term, [source(f"{name}.csv", content) for name, content in files.items()])
    apply_import(plan, by=None)
    return plan


@pytest.fixture
def term(user):
    bring_in(term := create_term("Campus", by=user), rooms=ROOMS)
    return term


@pytest.fixture
def save(signed_in, term):
    """Boxes by their buildings' initials: A is the coordinates of Arts, and AB its distance to Biology."""

    def save(**boxes):
        keys = {building.name[0]: building.pk for building in term.building_set.all()}
        names = {one: f"at{key}" for one, key in keys.items()}
        names |= {one + other: f"d{keys[one]}-{keys[other]}" for one in keys for other in keys}
        return submit(signed_in, url("distances", term), {names.get(box, box): str(boxes[box]) for box in boxes})

    return save


def walks(term):
    """Arts to Biology, Arts to Chapel and Biology to Chapel, as the page tells them and as the solver gets them."""
    term.refresh_from_db()
    found = [walk for walk in walks_in(term) if walk.first != walk.second]
    matrix = extract(term).problem.distances
    assert [walk.distance for walk in found] == [matrix[0, 2], matrix[0, 3], matrix[2, 3]]
    return ", ".join(f"{walk.distance} {walk.source}" for walk in found)


def test_a_typed_distance_wins_over_coordinates_and_those_over_the_default(term, save):
    save(A=ARTS, B=BIOLOGY)
    assert walks(term) == "5 coordinates, 0 unknown, 0 unknown"
    assert "Arts – Chapel, Biology – Chapel" in str(findings_of(term))
    page = save(default_distance=8, BC=0)
    assert walks(term) == "5 coordinates, 8 default, 0 typed"
    assert text(page, ".sources") == "1 Typed or imported 1 From coordinates 1 The default"
    assert [box["placeholder"] for box in soup(page).select(".matrix .coordinates")] == ["5"]
    assert "No distance is given" not in str(findings_of(term))
    save(C=CHAPEL, AB=3, BC="")
    assert walks(term) == "3 typed, 10 coordinates, 5 coordinates"
    save(forget="")
    assert walks(term) == "5 coordinates, 10 coordinates, 5 coordinates"


def test_absurd_coordinates_save_nothing_and_unlikely_ones_are_pointed_out(signed_in, term, save):
    assert "Coordinates of Biology: No campus lies at" in text(save(A=ARTS, B=BIOLOGY.swapped))
    assert not term.building_set.exclude(latitude=None).exists()
    save(A=ARTS, B=BIOLOGY)
    chapel = url("buildings-edit", term, term.building_set.get(name="Chapel"))
    assert "A minus sign looks wrong" in text(submit(signed_in, chapel, coordinates="42.3755, 72.5171"))
    assert walks(term) == "5 coordinates, 60 coordinates, 60 coordinates"
    assert "A minus sign looks wrong" in str(findings_of(term))


def test_typed_metres_among_minutes_are_pointed_out(save):
    assert "do not look like minutes" not in text(save(A=ARTS, B=BIOLOGY, AB=20))
    assert "do not look like minutes" in text(save(AB=300))


@pytest.mark.parametrize("way", ["copy", "json", "xlsx"])
def test_each_figure_keeps_its_source_in_another_term(term, save, user, way):
    save(A=ARTS, B=BIOLOGY, default_distance=8, BC=8)
    term.refresh_from_db()
    if way == "copy":
        other = copy_term(term, "Next", by=user, with_classes=False)
    else:
        files = [Source(f"term.{way}", term_file(term, way).content)]
        assert not plan_import(term, files).differences
        apply_import(plan_import(other := create_term("Next", by=user), files), by=user)
    assert walks(other) == "5 coordinates, 8 default, 8 typed"
    assert not other.roomdistance_set.exists()


def test_importing_again_keeps_what_was_typed_and_freezes_nothing(signed_in, term, save):
    bring_in(term, places=BUILDINGS)
    assert not bring_in(term, places=BUILDINGS, rooms=ROOMS).differences
    save(AB=5, A="42.3674, -72.5171")
    submit(signed_in, url("buildings-edit", term, term.building_set.get(name="Arts")), name="Arts Centre")
    plan = bring_in(term, places=BUILDINGS, rooms=ROOMS, distances="From,To,Distance\nBiology,Chapel,2\n")
    assert "Arts Centre" in plan.decisions[0].text
    assert walks(term) == "5 typed, 15 coordinates, 2 typed"
    bring_in(term, places=BUILDINGS.replace("42.3755", "42.3782"))
    assert walks(term) == "5 typed, 20 coordinates, 2 typed"


def test_a_restore_point_brings_back_coordinates_and_the_default(signed_in, term, save):
    save(A=ARTS, B=BIOLOGY, default_distance=8)
    save(A="", default_distance=3)
    address = url("restore-point", term, points.points_of(term).first())
    assert "Latitude: none → 42.3701" in text(signed_in.get(address))
    submit(signed_in, address)
    assert walks(term) == "5 coordinates, 8 default, 8 default"


def test_the_api_has_coordinates_the_default_and_the_sources(term, user):
    api, (arts, biology, _chapel) = TermClient(user, term), models.Building.objects.filter(term=term)
    for building, place in ((arts, ARTS), (biology, BIOLOGY)):
        api.send("patch", f"buildings/{building.pk}/", place._asdict(), expect=200)
    for wrong in ({"latitude": None}, ARTS.swapped._asdict(), {"longitude": "nan"}):
        api.send("patch", f"buildings/{arts.pk}/", wrong, expect=400)
    api.send("patch", "", {"default_distance": -1}, expect=400)
    api.send("patch", "", {"default_distance": 8}, expect=200)
    assert api.get(f"buildings/{arts.pk}/")["longitude"] == ARTS.longitude
    from_arts = [(one["distance"], one["comes_from"], one["metres"]) for one in api.get("walks/")["results"][:3]]
    assert from_arts == [(0, "same_building", None), (5, "coordinates", 300), (8, "default", None)]
