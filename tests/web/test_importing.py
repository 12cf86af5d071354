import json
import re
from html.parser import HTMLParser

import pytest
from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile

from allocation import models
from allocation.domain.data.terms import create_term
from allocation.formats import limits
from tests.formats.reading import workbook
from tests.web.pages import submit, url

HEADER = ["Class", "Pax", "Limit", "Schedule"]


class Fields(HTMLParser):
    """What a browser would send from a page, untouched."""

    def __init__(self, response):
        super().__init__()
        self.values, self.select = {}, None
        self.feed(response.text)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "select":
            self.select = given["name"]
        elif tag == "option" and "selected" in given:
            self.values[self.select] = given["value"]
        elif tag == "input" and (given.get("type") not in ("radio", "checkbox", "file") or "checked" in given):
            self.values[given["name"]] = given.get("value", "")


@pytest.fixture
def start(user):
    return f"/terms/{create_term('Spring', by=user).pk}/import/"


def upload(client, start, **files):
    sent = [
        SimpleUploadedFile(name.replace("_", "."), data if isinstance(data, bytes) else data.encode())
        for name, data in files.items()
    ]
    return client.post(start, {"files": sent}, follow=True)


def send(client, page, **changes):
    changes = {name.replace("_", "-") if name != "save_as" else name: value for name, value in changes.items()}
    return client.post(page.request["PATH_INFO"], Fields(page).values | changes, follow=True)


def enrolments():
    return list(models.CourseClass.objects.values_list("enrolled", flat=True))


def test_a_correction_reaches_like_sheets_and_can_be_saved_for_another_term(signed_in, start, user):
    book = workbook(A=[HEADER, ["C1", 11, 40, "Mon 8-9"]], B=[HEADER, ["C2", 12, 40, "Tue 8-9"]])
    columns = upload(signed_in, start, book_xlsx=book)
    assert "Same columns as A" in columns.text
    preview = send(signed_in, columns, role_0_1="enrolled")
    mapping = json.loads(signed_in.get(preview.request["PATH_INFO"].replace("preview/", "mapping.json")).content)
    assert mapping["tables"][1]["columns"]["Pax"] == "enrolled"
    assert "Imported book.xlsx." in send(signed_in, preview, save_as="Faculty").text
    assert enrolments() == [11, 12] and not models.Upload.objects.exists()

    pasted = {"pasted": "\t".join(HEADER) + "\nC3\t13\t40\tTBA", "mapping": models.SavedMapping.objects.get().pk}
    page = signed_in.post(f"/terms/{create_term('Autumn', by=user).pk}/import/", pasted, follow=True)
    send(signed_in, send(signed_in, page))
    assert enrolments() == [11, 12, 13]


def test_the_preview_counts_meetings_held_elsewhere_as_the_overview_does(signed_in, start):
    classes = "Class,Students,Schedule,Room\nC1,5,Mon 8-9,A1\nC2,5,Tue 8-9,Ward 7\nC3,0,Wed 8-9,Ward 7"
    upload(signed_in, start, rooms_csv="Room,Seats\nA1,30", classes_csv=classes)
    assert "1 is held elsewhere" in signed_in.get(f"{start}{models.Upload.objects.get().pk}/preview/").text


def test_changing_a_tables_kind_guesses_its_columns_again(signed_in, start):
    columns = upload(signed_in, start, list_csv="Code,Seats\nA1,30\nA2,40")
    assert Fields(columns).values["role-0-1"] == "capacity"
    again = send(signed_in, columns, kind_0="enrolments")
    assert "guessed again" in again.text and Fields(again).values["role-0-1"] == "limit"


def test_errors_are_listed_by_place_and_a_mended_file_replaces_the_bad_one(signed_in, start):
    columns = upload(signed_in, start, rooms_csv="Room,Seats\nA,<b>lots</b>\nB,-1\nC,5\nD,6")
    assert "2 problems stop the import" in columns.text and "rooms.csv, row 3, &quot;Seats&quot;" in columns.text
    assert "<b>lots" not in columns.text
    preview = send(signed_in, send(signed_in, columns))
    assert "Confirm the import" not in preview.text
    assert send(signed_in, preview).status_code == 200 and not models.Room.objects.exists()
    address = preview.request["PATH_INFO"].removesuffix("preview/")
    assert signed_in.get(f"{address}rows.csv").content.count(b"rooms.csv") == 2
    assert "stop the import" not in upload(signed_in, f"{address}files/", rooms_csv="Room,Seats\nA,10").text
    assert "Nothing was changed" in signed_in.post(f"{address}cancel/", follow=True).text
    assert not models.UploadedFile.objects.exists()


def test_an_open_question_holds_the_import_back(signed_in, start):
    questions = send(signed_in, upload(signed_in, start, classes_csv="Class,Schedule\nC1,Mon 8-9"))
    assert "still needs an answer" in send(signed_in, questions).text
    (students,) = (name for name in Fields(questions).values if name.startswith("students"))
    assert "Correct what is marked" in send(signed_in, questions, **{students: "-1"}).text
    send(signed_in, send(signed_in, questions, **{students: "17"}))
    assert enrolments() == [17]


def test_files_past_a_limit_or_none_at_all_are_refused_at_once(signed_in, start, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", limits.MEGABYTE)
    assert "big.csv: the file is larger than 1 MB" in upload(signed_in, start, big_csv="a" * 2_000_000).text
    assert "Choose a file" in upload(signed_in, start).text
    assert not models.Upload.objects.exists()


def test_odd_column_names_survive_the_mapping(signed_in, start):
    columns = upload(signed_in, start, rooms_csv=f"Room,Seats,a\0b,{'x' * 3000},#2,#2\nA,10,p,q,r,s")
    send(signed_in, send(signed_in, columns, role_0_5="resources"))
    assert list(models.Resource.objects.values_list("name", flat=True)) == ["s"]


def test_an_upload_is_its_makers_alone(signed_in, start):
    address = upload(signed_in, start, rooms_csv="Room,Seats\nA,10").request["PATH_INFO"]
    signed_in.force_login(User.objects.create_superuser("other"))
    assert signed_in.get(address).status_code == 404


@pytest.mark.parametrize(
    ("name", "begins"), [("template.xlsx", b"PK"), ("template/rooms.csv", b"\xef\xbb\xbfRoom ID,")]
)
def test_blank_templates(signed_in, start, name, begins):
    assert signed_in.get(start + name).content.startswith(begins)


def test_a_columns_second_meaning_is_shown_and_can_be_changed(signed_in, start):
    page = upload(signed_in, start, rooms_csv="Room,Seats,Type,Features\nA,30,lab,wet")
    assert Fields(page).values["also-0-2"] == "room_kind"
    send(signed_in, send(signed_in, page, also_0_3="room_kind"))
    room = models.Room.objects.get()
    assert (room.kind, {resource.name for resource in room.resources.all()}) == ("wet", {"lab", "wet"})


def test_a_column_in_doubt_is_left_to_its_question_until_it_is_given_a_role(signed_in, start):
    columns = upload(
        signed_in,
        start,
        classes_csv="Class,Numbo,Limit,Schedule\nC1,31,40,Mon 8-9\nC2,24,50,Tue 8-9\nC3,18,30,Wed 8-9",
    )
    assert Fields(columns).values["role-0-1"] == ""
    assert send(signed_in, columns).request["PATH_INFO"].endswith("/questions/")
    send(signed_in, send(signed_in, columns, role_0_1="enrolled"))
    assert enrolments() == [31, 24, 18]


def test_the_apis_preview_shows_the_reading_and_takes_taught_values(signed_in, start):
    rule = {"file": "c.csv", "values": {"Schedule": {"Zor": "tue"}}}
    files = {
        "files": SimpleUploadedFile("c.csv", b"Class,Students,Schedule\nC1,31,Zor 8:00-9:00"),
        "mapping": SimpleUploadedFile("m.json", json.dumps({"tables": [rule]}).encode()),
    }
    plan = signed_in.post(f"/api/v1{start.removesuffix('import/')}imports/preview/", files).json()
    assert [day["by_hour"] for day in plan["week"]["days"]] == [[0], [1], [0], [0], [0]]
    assert plan["samples"][0]["meetings"] == [
        {"day": 1, "start": 480, "end": 540, "weeks": "", "dates": "", "room": ""}
    ]
    assert plan["glossaries"][0]["values"] == [{"text": "Zor", "rows": 1, "meaning": "tue"}]
    assert plan["mapping"]["tables"][0]["values"] == rule["values"]


def test_an_unknown_encoding_is_chosen_from_samples(signed_in, start):
    text = "Class,Students,Schedule,Name\nC1,9,Mon 8-9,Логика"
    questions = send(signed_in, upload(signed_in, start, classes_csv=text.encode("cp1251")))
    assert "Cyrillic (Windows-1251): &quot;Логика&quot;" in questions.text
    (name,) = set(re.findall(r'name="(answer-\w+)"', questions.text))
    send(signed_in, send(signed_in, questions, **{name: "cp1251"}))
    assert models.CourseClass.objects.get().name == "Логика"


def test_a_drawn_timetable_goes_through_the_pages(signed_in, start):
    grid = '"Room 7, 35 seats"\n,Mon,Tue\n9:00-10:00,OPT11,\n10:00-11:00,OPT11,LOG22\n'
    columns = upload(signed_in, start, grid_csv=grid)
    assert "Mon 09:00-11:00" in columns.text
    questions = send(signed_in, columns)
    fields = [name for name in Fields(questions).values if name.startswith("students-")]
    preview = signed_in.post(
        questions.request["PATH_INFO"], Fields(questions).values | dict.fromkeys(fields, "20"), follow=True
    )
    send(signed_in, preview)
    assert enrolments() == [20, 20]


def test_files_that_differ_from_kept_edits_are_not_said_to_match(signed_in, start):
    def preview():
        page = upload(signed_in, start, rooms_csv="Room,Seats\nA,10")
        for _step in range(3):
            page = page if page.request["PATH_INFO"].endswith("preview/") else send(signed_in, page)
        return page

    send(signed_in, preview())
    assert "already matches" in send(signed_in, preview()).text
    room = models.Room.objects.get()
    submit(signed_in, url("rooms-edit", room.term, room.pk), capacity=25)
    for page in (shown := preview(), send(signed_in, shown)):
        assert "These files bring nothing new" in page.text and "already matches" not in page.text
    assert models.Room.objects.get().capacity == 25


def test_a_table_that_is_not_recognised_is_read_by_answering(signed_in, start):
    page = upload(signed_in, start, list_csv="Qa,Qb,Qc\nGEO1,Rocks,x\nGEO2,Maps,y")
    assert "Answer the questions first" in page.text
    assert "What does this table list?" in send(signed_in, page).text
