"""However a file is saved it reads the same, or is refused with its cause."""

import io
import re
import unicodedata
import zipfile

import pytest

from allocation.formats import limits
from tests.formats.reading import attempt, contents, messages, outline, read, workbook

CLEAN = "Código,Nome,Alunos,Horário\n007,Introdução à lógica,30,Terça 08:00-10:00\n008,Cálculo,25,Sábado 10:00-12:00\n"
HEADER, FIRST, SECOND = CLEAN.splitlines(keepends=True)
RESAVED = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252", "mac_roman", "cp850")},
    "encoded twice": CLEAN.encode().decode("latin-1"),
    "one stray byte": CLEAN.encode().replace("Cá".encode(), b"C\xe1"),
    "separate accents": unicodedata.normalize("NFD", CLEAN),
    **{f"separator {mark}": CLEAN.replace(",", mark) for mark in (";", "\t", "|", " , ")},
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    **{f"line end {end!r}": CLEAN.replace("\n", end).encode() for end in ("\r\n", "\r", ",,\n", "\n\n")},
    "all quoted": "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.splitlines()),
    "upper case header": HEADER.upper() + FIRST + SECOND,
    "titles": "Universidade; Oferta de turmas\nPeríodo:,2025\n\n" + CLEAN,
    "repeats": CLEAN + HEADER + FIRST,
    "total and footer": CLEAN + "Total,,55,\nGerado pelo sistema\n",
    "decimals": CLEAN.replace(",30,", ',"30,0",').replace(",25,", ",25.0,"),
    "zeros kept for Excel": CLEAN.replace("007", '="007"').replace("008", "'008"),
    "offset": "".join(f",{line}\n" for line in CLEAN.splitlines()),
    "odd spaces": CLEAN.replace("a 0", "a\xa00").replace("008", "\u200b008"),
    "workbook": workbook(Turmas=[line.split(",") for line in CLEAN.splitlines()]),
}


@pytest.mark.parametrize("saving", RESAVED)
def test_a_resaved_file_reads_the_same(saving):
    assert outline(read(CLEAN)) == {"007": (30, "tue 08:00-10:00"), "008": (25, "sat 10:00-12:00")}
    assert contents(read(RESAVED[saving])) == contents(read(CLEAN))


def test_every_row_left_out_has_its_reason():
    reading = attempt(f"Oferta\n{CLEAN}{HEADER}{FIRST}Total,,55\nGerado pelo sistema")
    assert [(issue.row, issue.message) for issue in reading.left_out] == [
        (1, "it is above the header."),
        (5, "it repeats the header."),
        (6, "it repeats an earlier row."),
        (7, "it is a total."),
        (8, "it is a heading or a remark."),
    ]


def zipped(**parts):
    """A sound workbook with some parts replaced."""
    out = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(RESAVED["workbook"])) as old,
        zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, parts.get(name.rpartition("/")[2].removesuffix(".xml"), old.read(name)))
    return out.getvalue()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "the file is empty"),
        (HEADER, "no rows of data"),
        ("Dear colleague,\nplease find attached", "no table of rooms or classes"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), "damaged"),
        (b"%PDF-1.7", "not a spreadsheet"),
        (bytes(range(128)), "not a spreadsheet"),
        ("<html><table></table></html>", "web page"),
        (RESAVED["workbook"][:900], "damaged"),
        (zipped(sheet1='<!DOCTYPE a [<!ENTITY b "c">]><worksheet>&b;</worksheet>'), "damaged"),
        (zipped(sheet1="<a>" * 99 + "</a>" * 99), "nested more than 50"),
        (workbook(T=[["Class", "Students", "Schedule"], ["C1", "=1+1", "TBA"]]), "never calculated"),
        (CLEAN.replace("Introdução", '"Introdução'), "row 2: a quote"),
        (CLEAN.replace("Introdução", '"Introdução').replace("Cálculo", 'Cálculo"'), "row 2: a quote"),
        (CLEAN.replace("Cálculo", "Cálculo, parte 1") + FIRST, "row 3: the row has more cells"),
        (CLEAN.replace(",30,", ",30.000,"), "could be 30 or 30000"),
        (CLEAN.replace(",30,", ",30.5,"), "whole number"),
        (CLEAN.replace(",30,", ",1000001,"), "from 0 to 1,000,000"),
        (CLEAN.replace("007", "7" * 201), 'row 2, "Código": .* Shorten it to 200'),
        (CLEAN.replace("Cálculo", "a" * 501), "Shorten it to 500"),
        (CLEAN.replace("Cálculo", "Cál\0culo"), 'row 3, "Nome": .* not text'),
        (CLEAN.replace("Horário", "Notas").replace(":00", " e tal"), "no column gives the classes' times"),
    ],
    ids=lambda value: value[:25] if isinstance(value, str) else "bytes",
)
def test_a_refusal_names_the_file_and_the_cause(data, cause):
    (error,) = messages(attempt(data).errors)
    assert error.startswith("classes.csv") and re.search(cause, error)


@pytest.mark.parametrize("data", [CLEAN, RESAVED["workbook"]], ids=["csv", "xlsx"])
@pytest.mark.parametrize(
    ("limit", "value", "named"),
    [
        ("FILE_BYTES", 90, "larger than"),
        ("ROWS", 2, "2 rows"),
        ("CELLS", 9, "9 cells"),
        ("COLUMNS", 3, "3 columns"),
        ("NAMED_COLUMNS", 3, "3 columns"),
        ("TIMES_IN_ROWS", 1, "1 times"),
        ("CLASSES", 1, "1 classes"),
        ("MEETINGS", 1, "1 meetings"),
    ],
)
def test_past_a_limit_the_file_and_the_limit_are_named(monkeypatch, data, limit, value, named):
    monkeypatch.setattr(limits, limit, value)
    (error,) = attempt(data, None).errors
    assert error.file == "classes.csv" and named in error.message and "limit" in error.message


def test_the_limits_on_rooms_and_on_unpacked_size(monkeypatch):
    monkeypatch.setattr(limits, "ROOMS", 2)
    assert "more than 2 rooms" in attempt(CLEAN).errors[0].message
    monkeypatch.setattr(limits, "UNPACKED_BYTES", limits.MEGABYTE)
    assert "unpacks to more than 1 MB" in attempt(zipped(sheet1=" " * 2_000_000)).errors[0].message


def test_a_sheet_as_other_programs_write_it():
    """Prefixed tags, no cell references, text in runs, calculated formulas and a wrong declared size."""
    header = "".join(f'<x:c t="inlineStr"><x:is><x:t>{name}</x:t></x:is></x:c>' for name in ("Class", "Size", "When"))
    sheet = f"""<x:worksheet xmlns:x="http://schemas.openxmlformats.org/spreadsheetml/2006/main">
        <x:dimension ref="A1"/><x:sheetData><x:row>{header}</x:row><x:row r="4">
        <x:c t="inlineStr"><x:is><x:r><x:t>C</x:t></x:r><x:r><x:t>1</x:t></x:r><x:rPh><x:t>?</x:t></x:rPh></x:is></x:c>
        <x:c><x:f>6*2</x:f><x:v>1.2E1</x:v></x:c><x:c t="str"><x:f>Z9</x:f><x:v>Mon 8-9</x:v></x:c>
        </x:row></x:sheetData></x:worksheet>"""
    reading = attempt(zipped(sheet1=sheet))
    assert (outline(reading.record()), reading.tables[0].numbers) == ({"C1": (12, "mon 08:00-09:00")}, [4])
