"""Text that is neither UTF-8 nor Western is asked about, and never read as if it were Western."""

import pytest

from tests.formats.reading import attempt, messages, read

OTHERS = [
    ("cp1250", "Wstęp do językoznawstwa ogólnego"),
    ("cp1250", "Rachunek różniczkowy"),
    ("cp1250", "Dějiny umění"),
    ("cp1250", "Středověká literatura"),
    ("cp1250", "Felsőbb matematika"),
    ("cp1250", "Računarstvo"),
    ("cp1250", "Ştiinţe politice"),
    ("cp1251", "Логика"),
    ("cp1251", "Пн"),
    ("cp1251", "Lab Б-12"),
    ("cp1253", "Λογική"),
    ("cp1254", "Mantığa Giriş"),
    ("cp1254", "İktisat"),
    ("cp932", "論理学の基礎"),
    ("gb18030", "高等数学"),
    ("cp950", "邏輯學"),
    ("cp949", "논리학"),
    ("cp949", "월"),
]
WESTERN = [
    "Introdução às Funções, 2ª e 4ª, 1º ano, Nº 3, n.º 2, Profª Inês",
    "¿Qué es España? ¡Año único! Pingüino",
    "Où étudier l’œuvre créée à Noël – «Éthique» naïve, 2ème, août",
    "Größe, Übung, Maß, 40 m², 20°C",
    "Società è più così",
    "Søren Ångström, Hämäläinen, Pääkkönen, Ærø",
    "Women’s “Studies” — Java™ • Excel® £5 ½",
    "INTRODUÇÃO À COMPUTAÇÃO",
]


def classes(name):
    return f'Class,Students,Schedule,Name\nC1,9,Mon 8-9,"{name}"\n'


@pytest.mark.parametrize(("encoding", "name"), OTHERS)
def test_the_likely_encodings_are_offered_with_the_files_own_words(encoding, name):
    data = classes(name).encode(encoding)
    reading = attempt(data)
    (question,) = reading.questions
    assert (question.key, question.answer, reading.errors) == ("encoding", None, [])
    assert name.split()[-1] in question.choices[encoding] or name.split()[0] in question.choices[encoding]
    assert read(data, answers={"encoding": encoding}).problem.classes[0].name == name


@pytest.mark.parametrize("name", WESTERN)
def test_western_text_raises_no_question(name):
    assert read(classes(name).encode("cp1252")).problem.classes[0].name == name


def test_the_answer_spares_a_file_in_utf8_and_can_be_changed():
    rooms = "Room,Capacity\nЗал 1,30\n"
    reading = attempt(classes("Логика").encode("cp866"), rooms, answers={"encoding": "cp866"})
    assert reading.record().problem.rooms[0].id == "Зал 1"
    assert reading.questions[0].answer_label == 'cp866: "Логика"' and "cp1251" in reading.questions[0].choices


def test_a_second_file_shows_its_words_in_the_encoding_chosen():
    rooms = "Room,Capacity\nSalão,30\n".encode("cp1252")
    reading = attempt(classes("Логика").encode("cp1251"), rooms, answers={"encoding": "cp1251"})
    assert any(note.startswith("rooms.csv") and "Salгo" in note for note in messages(reading.notes))


def test_the_samples_tell_apart_encodings_that_differ_in_one_word():
    name = " ".join(f"wykład{letter}" for letter in "abcdefghij") + " piątek"
    (question,) = attempt(classes(name).encode("cp1250")).questions
    assert "piątek" in question.choices["cp1250"] and "pištek" in question.choices["iso8859-2"]


def test_a_long_sentence_without_spaces_is_not_taken_for_western():
    assert [question.key for question in attempt(classes("高等数学" * 60).encode("gbk")).open_questions] == ["encoding"]
