"""The column names and codes of particular student systems."""

from allocation.formats.sheets.languages.language import Language

BANNER = Language(
    code="banner",
    header_words={"course": "crse", "subject": "subj", "cross": "xl, xlst, xlist", "other": "wl, rem"},
    contractions={"crsno": "course number", "crseno": "course number"},
    describing_names={"class_kind": "schd, schd code, schd name, sched type"},
    # Its tables' names go before its columns' names, as in SSBSECT_CRN.
    header_fillers="ssbsect, ssrmeet, slbrdef, scbcrse, sirasgn, ssrxlst, ssbxlst, ind",
    instructor_marks="p, primary",
)

PEOPLESOFT = Language(
    code="peoplesoft",
    header_words={
        "number": "nbr",
        "name": "descr",
        "enrolled": "enrl",
        "schedule": "pat",
        "meeting": "mtg",
        "room": "facil",
        "cross": "cmbnd",
        "term": "strm",
    },
    whole_headers={"acad group": "other", "academic group": "other"},
    describing_names={"class_kind": "ssr component, comp"},
    header_fillers="stnd",
    combined="c",
)

COLLEAGUE = Language(
    code="colleague",
    whole_headers={"sec no": "section", "sec name": "other", "sec course": "other", "sec synonym": "crn"},
)

ICALENDAR = Language(code="icalendar", contractions={"dtstart": "start", "dtend": "end"})

OPEN = "O"
"""In a column of statuses that has it, C is a class that is full."""
PEOPLESOFT_ACTIVE = "A"
PEOPLESOFT_CANCELLED = "x"
"""X is a tick anywhere else, so it cancels only in a column that also has the status for active."""

JUPITERWEB = Language(
    code="jupiterweb",
    # Column names of the database behind it, which its reports often keep.
    contractions={
        "coddis": "course code",
        "nomdis": "course name",
        "codtur": "section",
        "diasmnocp": "day",
        "horent": "start",
        "horsai": "end",
        "numvagtur": "limit",
        "nummtr": "enrolled",
        "nompes": "instructor",
        "dtainitur": "start date",
        "dtafimtur": "end date",
    },
    instructor_marks="r",
)

SIGAA_SHIFTS = {"m": "m", "t": "t", "v": "t", "n": "n"}
"""The shift that each letter of a code like 24T45 names: manhã, tarde (or vespertino) and noite."""
