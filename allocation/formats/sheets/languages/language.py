"""What the importer needs to know of a language."""

from dataclasses import dataclass, field


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Language:
    """Each text is a list with commas between its items, in lower case and without punctuation. Any may be left out.

    A word written with accents is also known without them. Where a field's example has a star, the star stands for
    any ending. A file does not say which language it is in, so all languages are in force at once, and
    `test_languages.py` finds the words on which they disagree.
    """

    code: str
    """As in "pt", or the name of a student system."""

    # Headers

    header_words: dict[str, str] = field(default_factory=dict)
    """The single words for each token of `concepts.py`: {"room": "sala, espaco"}."""
    column_names: dict[str, str] = field(default_factory=dict)
    """More names for a concept, made of tokens and of words that have no token: {"keep_empty": "manter empty"}."""
    describing_names: dict[str, str] = field(default_factory=dict)
    """The same for a column that gives a department, a course or a kind, by its role: {"class_kind": "metodo"}."""
    contractions: dict[str, str] = field(default_factory=dict)
    """The tokens of a word that stands for a whole name: {"coddis": "course code"}."""
    whole_headers: dict[str, str] = field(default_factory=dict)
    """The concept of a header that must not be read word by word: {"de": "from"}."""
    half_headers: dict[str, str] = field(default_factory=dict)
    """The concept of a word that has it only beside a slash: {"mat": "enrolled"}, for "Vagas/Mat."."""
    links: str = ""
    """Articles and prepositions, passed over in headers and in names: "of, the"."""
    header_fillers: str = ""
    """Other words that add nothing to a header: "academic"."""
    owner_words: str = ""
    """Words with no token that may only say whose column it is: the "aula" of "Início da aula"."""
    plural_endings: str = ""
    acronyms: str = ""
    """In capitals. They start a new word in a header like "RoomID"."""
    second_choices: str = ""
    """Of two columns with one meaning, the one with such a word loses: "group, inscri*"."""
    include_questions: str = ""
    """How a header starts that asks whether to give the row a room: "should be allocated"."""
    free_seats: str = ""
    """Single words in the header of the seats that nobody has taken: "available"."""
    label_headers: str = ""
    """Words for resources that in a table of classes mean the class's own labels: "attribute"."""
    need_verbs: str = ""
    """The first word of "Needs projector?"."""
    equipment: str = ""
    """Headers that ask for a resource without such a verb: "projector, comput*"."""
    distance_words: str = ""
    """The first word of "Distance to B12"."""
    latitude_words: str = ""
    longitude_words: str = ""
    coordinates_words: str = ""
    """A word of the header over a latitude and a longitude in one cell."""
    towards: str = ""
    """Its second word."""

    # Days

    day_names: tuple[str, ...] = ()
    """Seven lists from Monday on, with plurals and the abbreviations of three letters or more."""
    day_letters: tuple[str, ...] = ()
    """Seven lists of the one or two letters that name a day in a header."""
    day_alphabets: tuple[str, ...] = ()
    """Each way to write the week in letters, with a slash between a day's spellings: "m/mo t/tu w/we h f s u".

    A column is read in the one that explains its cells. The first spellings name it in the answer to a question.
    """
    day_column_letters: str = ""
    """The headers of five columns from Monday to Friday: "mtwrf"."""
    day_number_endings: str = ""
    """What makes a day of a number, with Monday as 2: the "a" of "2ª"."""
    every_weekday: str = ""
    """Single words for Monday to Friday: "daily"."""
    headers_against_monday: str = ""
    """Headers of days and times under which a lone M need not be Monday: "dia"."""

    # Dates and times

    months: tuple[str, ...] = ()
    """Twelve lists from January on, of the month's whole names. Three or more of their first letters are known too."""
    ordinal_endings: str = ""
    """After the day of a month: "st, nd"."""
    date_links: str = ""
    """The "de" of "3 de maio de 2025"."""
    range_starts: str = ""
    """The "from" of "from Monday to Friday"."""
    range_words: str = ""
    """Its "to". These single words join the ends of any range: of days, clock times, dates, weeks or slots."""
    slot_range_words: str = ""
    """Those of them with which bare numbers in a schedule without days are slots. With the others they are hours."""
    to_the_hour: str = ""
    """The "às" of "8 às 10". It joins only clock times, since "às segundas e às quartas" is two days."""
    list_words: str = ""
    """The "and" of a list of days, dates or numbers."""
    schedule_fillers: str = ""
    """Other single words that add nothing to days and times: "every"."""
    hours: str = ""
    """Units after a clock time or a duration: "hrs"."""
    clock_remarks: str = ""
    """Passed over after a time, and written with their points: "c.t."."""
    minutes: str = ""
    am: str = ""
    """Known with points too, as in "a.m.". A single letter counts only straight after the digits."""
    pm: str = ""
    noon: str = ""
    late_in_the_day: str = ""
    """Single words that put a class after noon: "evening"."""
    every_week: str = ""
    """In a column of weeks: "all"."""
    seasons: str = ""
    """Words that make a cell the name of a term: "spring"."""
    half_years: str = ""
    """Cells that name a part of the year: "first, segund*"."""
    teaching_kinds: str = ""
    """Passed over beside days and times: "lecture"."""

    # Holidays and closures

    holiday_words: str = ""
    """In the name or a header of a table of dates, they make it one of holidays: "holiday, holidays"."""
    day_off_words: str = ""
    """More words with which an entry of an academic calendar is likely a holiday: "break"."""
    closure_words: str = ""
    """The same for a table of rooms and dates, which then closes them: "closure, closed"."""
    reason_words: str = ""
    """In the header of a closure's reason."""
    follows_words: str = ""
    """In the header of the weekday whose timetable a day follows."""
    all_day: str = ""
    """In place of a closure's hours: "all day"."""

    # Other cells

    class_kinds: str = ""
    """More of them, by which a column of kinds is known: "studio"."""
    lectures: str = ""
    """The kinds that all the groups of a course may attend together."""
    teaching_modes: str = ""
    """How a class is attended, which is not its kind: "in person"."""
    mode_headers: str = ""
    """Single words in the header of a column that may say how a class is attended: "campus"."""
    mode_words: str = ""
    """Single words that leave the sense of "online" as it is: the "course" of "Online course"."""
    denials: str = ""
    """Single words with which a remark names a class that is not cross-listed: "cannot, prerequisite"."""
    hedges: str = ""
    """Single words that may turn the sense of "cancelled" or "online": "not, partly"."""
    yes: str = ""
    no: str = ""
    not_given: str = ""
    """As good as an empty cell: "to be announced"."""
    awaited: str = ""
    """Words anywhere in a room's name that say it is yet to be given: the "pending" of "Location pending"."""
    written_back: tuple[str, ...] = ()
    """The header of a column of rooms that we add, and one of `not_given` for a meeting with no room in a list."""
    nulls: str = ""
    """What programs write for an empty cell. Unlike `not_given`, these are never a class's code."""
    held: str = ""
    """Single words of a status that leave a class its room: "open, full"."""
    cancelled: str = ""
    exams: str = ""
    """Kinds of row that are no lesson: "final exam"."""
    other_hours: str = ""
    """Single words beside times that are no lesson's: the "office" of "Office hours"."""
    combined: str = ""
    """Says that a class is cross-listed, but not with which."""
    no_room_needed: str = ""
    off_site: str = ""
    """As a status it means that no room is needed. As a room it is a place: "off campus"."""
    online_places: str = ""
    """First words of a room that is no room, as in "Online Zoom"."""
    room_words: str = ""
    """The first word of "Room 101"."""
    room_abbreviations: str = ""
    """The same, where it could also be a building's code: "rm"."""
    any_room: str = ""
    """Needs that every room meets: "classroom"."""
    lab: str = ""
    totals: str = ""
    """The first cell of a row that adds up the others."""
    breaks: str = ""
    """Single words for a grid's cell that holds no class: "lunch"."""
    beside_breaks: str = ""
    """Single words that may go with those: the "coffee" of "Coffee break"."""
    person_titles: str = ""
    """The first word of "Dr Lima"."""
    people_units: str = ""
    """After a number of people: "seats"."""
    distance_units: str = ""
    instructor_marks: str = ""
    """In brackets beside an instructor's name: "primary"."""
    between_people: str = ""
    """The "and" between two instructors."""
    between_full_names: str = ""
    """The same, for a word that is also found inside surnames, as in "Costa e Silva"."""

    template: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """The blank template's sheets of rooms, classes and distances: each title and its headers, as they are shown."""
