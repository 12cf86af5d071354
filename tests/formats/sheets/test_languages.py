"""The files of words: one list serves every range, no word means two things unnoticed, and a new file is enough."""

import subprocess
import sys
from collections import defaultdict
from textwrap import dedent

import pytest

from allocation.formats.sheets.languages.concepts import CONCEPTS
from allocation.formats.sheets.languages.discovery import LANGUAGES
from allocation.formats.sheets.languages.english import ENGLISH
from allocation.formats.sheets.languages.vocabulary import meaning
from allocation.formats.sheets.languages.words import RANGE_WORDS, SCHEDULE_FILLERS, listed
from allocation.formats.sheets.times.days import read_day_word
from solvers.times import DAYS
from tests.formats.reading import current_rooms, outline, read, workbook
from tests.needs import ROOT


def times(header, row):
    return outline(read(f"Class,Students,{header}\nC1,10,{row}"))["C1"][1:]


@pytest.mark.parametrize("to", ["to", "through", "thru", "until", "a", "até", "ate", "al", "hasta"])
@pytest.mark.parametrize(
    ("header", "row", "expected"),
    [
        ("Schedule", "Mon {to} Wed 9:00-10:00", ("mon 09:00-10:00", "tue 09:00-10:00", "wed 09:00-10:00")),
        ("Schedule", "Mon 9:00 {to} 10:00", ("mon 09:00-10:00",)),
        ("Schedule", "Mon 9:00 {to} 10:00 bring a pen", ("mon 09:00-10:00",)),
        ("Days,Time", "Mon/Tue,8 {to} 9/14 {to} 15", ("mon 08:00-09:00", "tue 14:00-15:00")),
        ("Schedule,Weeks", "Mon 9:00-10:00,2 {to} 4", ("mon 09:00-10:00 w2-4",)),
        ("Slots", "1 {to} 3", ("mon 07:30-10:00",)),
    ],
)
def test_every_range_word_serves_every_kind_of_range(to, header, row, expected):
    assert times(header, row.format(to=to)) == expected


@pytest.mark.parametrize("to", sorted(RANGE_WORDS))
@pytest.mark.parametrize("separator", [",", " "], ids=["own column", "beside the times"])
def test_every_range_word_joins_dates(to, separator):
    record = read(
        f"""
        Class,Students,Schedule,Dates
        C1,10,Mon 9:00-10:00{separator}2025-03-03 {to} 2025-03-17
        C2,10,Mon 9:00-10:00{separator}2025-03-03 - 2025-04-28
        """
    )
    assert outline(record)["C1"] == (10, "mon 09:00-10:00 w1-3")


@pytest.mark.parametrize(
    ("cell", "days"),
    [("às segundas e às quartas 8h às 10h", "mon wed"), ("del lunes al miércoles de 8 a 10", "mon tue wed")],
)
def test_articles_and_prepositions_around_days(cell, days):
    assert times("Schedule", cell) == tuple(f"{day} 08:00-10:00" for day in days.split())


def fields(language, *names):
    return [(name, getattr(language, name)) for name in names]


def day_names(language):
    return list(zip(DAYS, language.day_names, strict=False))


def day_letters(language):
    return list(zip(DAYS, language.day_letters, strict=False))


def in_headers(language):
    yield from language.header_words.items()
    yield from day_names(language)
    for day, letters in day_letters(language):
        yield day, ",".join(letter for letter in listed(letters) if len(letter) > 1)
    for word, tokens in language.contractions.items():
        yield tokens, word
    yield "passed over", f"{language.links}, {language.header_fillers}"


def as_column_names(language):
    for concept, names in [*CONCEPTS.items(), *language.column_names.items()]:
        yield concept, ",".join(" ".join(sorted(name.split())) for name in listed(names))


def as_whole_headers(language):
    return [(concept, header) for header, concept in language.whole_headers.items()]


def in_schedules(language):
    yield from day_names(language)
    yield from day_letters(language)
    yield from fields(language, "every_weekday", "range_words", "hours", "minutes", "am", "pm", "noon")
    for _name, words in fields(language, "range_starts", "to_the_hour", "list_words", "schedule_fillers"):
        yield "passed over", words


def as_months(language):
    return [(f"month {number}", starts) for number, starts in enumerate(language.months, 1)]


def as_whole_cells(language):
    yield from fields(language, "yes", "no", "cancelled", "combined", "no_room_needed", "any_room", "lab", "every_week")
    yield "blank", f"{language.not_given}, {language.nulls}"


def under_a_day(language):
    yield from fields(language, "no")
    yield from ((f"tick: {word}", word) for _day, letters in day_letters(language) for word in listed(letters))


SETTLED = {
    in_headers: {
        "do": ({"passed over", "sun"}, 'Links are dropped first, so "Nome do curso" wins over a column for Sunday.'),
    },
    as_column_names: {},
    as_whole_headers: {},
    in_schedules: {
        "a": ({"am", "range_words"}, 'It is am only straight after two digits and before no number, as in "9:00a".'),
        "h": ({"hours", "thu"}, "It is the unit after a number, and otherwise Thursday."),
        "m": ({"mon", "tue", "wed"}, "The table's other letters decide, or else the question `letter_m`."),
        "s": ({"sat", "sun"}, "The first S of a word is Saturday, and the second Sunday."),
        "t": ({"tue", "thu"}, "The first T of a word is Tuesday, and the second Thursday."),
    },
    as_months: {},
    as_whole_cells: {},
    under_a_day: {
        "f": ({"no", "tick: f"}, "It is Friday's own letter, unless the other days' columns have it too."),
    },
}
"""For each place where words are looked up, those with several meanings there, and how each is settled."""


@pytest.mark.parametrize("place", SETTLED, ids=lambda place: place.__name__)
def test_no_word_has_two_meanings_unless_that_is_settled(place):
    meanings = defaultdict(set)
    for language in LANGUAGES:
        for sense, words in place(language):
            for word in listed(words):
                meanings[word].add(sense)
    colliding = {word: senses for word, senses in meanings.items() if len(senses) > 1}
    assert colliding == {word: senses for word, (senses, _how) in SETTLED[place].items()}


def test_no_word_that_is_passed_over_hides_a_run_of_day_letters():
    assert [word for word in RANGE_WORDS | SCHEDULE_FILLERS if read_day_word(word)] == []


@pytest.mark.parametrize("language", LANGUAGES, ids=lambda language: language.code)
def test_a_language_is_well_formed(language):
    tokens, concepts = {*ENGLISH.header_words, *DAYS}, {*CONCEPTS, *ENGLISH.column_names, "curso"}
    assert set(language.header_words) <= tokens
    assert {*language.column_names, *language.whole_headers.values(), *language.half_headers.values()} <= concepts
    assert len(language.day_names) in (0, 7) and len(language.day_letters) in (0, 7) and len(language.months) in (0, 12)
    assert len(language.template) in (0, 3)
    assert all(meaning(header).concept for headers in language.template.values() for header in headers)


@pytest.mark.parametrize("language", LANGUAGES, ids=lambda language: language.code)
def test_no_other_languages_letters_take_over_a_days_name(language):
    """Letters are read by their column's alphabet, but a name must mean one day wherever it stands."""
    for day, words in day_names(language):
        for word in set(listed(words)) - set(SETTLED[in_schedules]):
            assert read_day_word(word) == [DAYS.index(day)], word


def test_the_concepts_are_named_by_tokens_alone():
    used = {word for names in CONCEPTS.values() for name in listed(names) for word in name.split()}
    assert used <= {*ENGLISH.header_words, *DAYS}


def test_one_new_file_adds_a_language(tmp_path):
    language = """
        from allocation.formats.sheets.languages.language import Language

        MADE_UP = Language(
            code="zz",
            header_words={"course": "kurzo", "enrolled": "lernuloj", "schedule": "tempoj", "week": "vekoj"},
            day_names=("unudag", "dudag", "trídag", "kvardag", "kvindag", "sesdag", "sepdag"),
            range_words="ĝis",
        )
    """
    program = """
        import sys
        from allocation.formats.sheets import languages

        languages.__path__.append(sys.argv[1])
        from tests.formats.reading import outline, read

        found = outline(read("Kurzo,Lernuloj,Tempoj,Vekoj\\nC1,10,Dudag ĝis Trídag 9:00 gis 10:00,2 ĝis 4"))
        assert found == {"C1": (10, "tue 09:00-10:00 w2-4", "wed 09:00-10:00 w2-4")}, found
    """
    (tmp_path / "made_up.py").write_text(dedent(language), encoding="utf-8")
    subprocess.run([sys.executable, "-c", dedent(program), tmp_path], cwd=ROOT, check=True)


@pytest.mark.parametrize("to", ["até", "hasta", "until", "al"])
def test_bare_hours_on_a_sheet_named_for_its_day_are_not_slots(to):
    book = workbook(Segunda=[("Turma", "Alunos", "Horário"), ("MAT101", 10, f"8 {to} 10")])
    assert outline(read(book)) == {"MAT101": (10, "mon 08:00-10:00")}


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Code;Libellé;Effectif;Jour;Heure de début;Durée;Enseignants;Salle", "mardi;8h00;2h00"),
        ("Code matière;Intitulé;Nb d'étudiants;Horaires;Intervenant;Salles", "le mardi de 8h à 10h"),
        ("Veranstaltungsnummer;Titel;Teilnehmer;Tag;Zeit;Lehrperson;Raum", "Dienstag;8-10 c.t."),
        ("LV-Nr.;Bezeichnung;Anzahl der Studierenden;Wochentag;von;bis;Dozent/in;Hörsaal", "Dienstag;8 Uhr;10 Uhr"),
        ("Kürzel;Langname;Schüler;Termin;Lehrer;Raum", "dienstags 8.00 - 10.00 Uhr s.t."),
        ("Codice;Insegnamento;Iscritti;Orario;Docente;Aula", "martedì dalle 8 alle 10"),
        ("Codice insegnamento;Nome insegnamento;Studenti;Giorno;Dalle;Alle;Docenti;Aula", "mar;8:00;10:00"),
    ],
)
def test_french_german_and_italian_exports(header, row):
    record = read(f"{header}\nZZ101;Aaaa bbbb;25;{row};Teacher One;A-1")
    assert outline(record) == {"ZZ101": (25, "tue 08:00-10:00")}
    assert [(klass.name, klass.instructors) for klass in record.problem.classes] == [("Aaaa bbbb", ("Teacher One",))]
    assert current_rooms(record) == ["A-1"]
