"""Tables of classes and of enrolments."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import chain

from allocation.formats import limits
from allocation.formats.errors import Issue, Unreadable, quoted, some
from allocation.formats.patch import Fields, Unread, single_classes
from allocation.formats.sheets import values
from allocation.formats.sheets.columns import told
from allocation.formats.sheets.columns.describing import is_our_timetable
from allocation.formats.sheets.columns.table import IGNORE, Kind, Table
from allocation.formats.sheets.columns.value_tests import holds_headcounts
from allocation.formats.sheets.files.grid import Row
from allocation.formats.sheets.languages.vocabulary import meaning
from allocation.formats.sheets.rows.class_rows import ClassRows, Draft
from allocation.formats.sheets.rows.context import Context
from allocation.formats.sheets.rows.deriving import derive_from_codes
from allocation.formats.sheets.rows.evenings import settle_evenings
from allocation.formats.sheets.rows.hourly import join_periods
from allocation.formats.sheets.rows.identity import Identity
from allocation.formats.sheets.rows.regrouping import split_by_instructor, split_by_kind, split_groups, unite_mistyped
from allocation.formats.sheets.rows.report import Cells, Report
from allocation.formats.sheets.rows.sharing import follow_shared_parts, split_shared_meetings
from allocation.formats.sheets.rows.terms_in_layout import ALL_TERMS
from allocation.formats.sheets.spellings import Codes
from solvers.text import gettext as _
from solvers.text import ngettext

_MOST_TERMS = 200
_MANY_EMPTY = 0.05


class Classes:
    """Gathers the rows of all such tables, then states each class's own fields in the patch."""

    def __init__(self, context: Context, tables: list[Table], references: dict[str, str]) -> None:
        """`references` gives the class that earlier imports had for each class number."""
        self.context, self.report = context, context.report
        self.held = single_classes(context.base.problem)
        self.known = Codes(self.held)
        self.drafts: dict[str, Draft] = {}
        self.lacking_enrolment: list[str] = []
        self.term = self._choose_term(tables)
        if self.term is None:
            return
        for reference, code in references.items():
            if code in self.held:
                self.known.add(code, reference)
        if any(table.kind == Kind.CLASSES and not table.one("course") for table in tables):
            for table in tables:
                self._learn_references(table)
        for table in sorted(tables, key=lambda table: table.kind == Kind.ENROLMENTS):
            if table.kind == Kind.ENROLMENTS or is_our_timetable(table):
                for name, code in context.other_names.classes.items():
                    if code in self.held:
                        self.known.add(code, name)
            self._read(table)
        patch = context.patch
        patch.term = "" if self.term == ALL_TERMS else self.term
        living = {*self.drafts, *(row.code for row in patch.unread if not row.term)}
        patch.cancelled = {code: own for code, own in patch.cancelled.items() if code not in living}
        if not patch.is_ours:
            settle_evenings(self.drafts.values(), self.report)
            unite_mistyped(context, self.drafts, self.held)
            join_periods(self.drafts.values(), self.report)
            split_groups(context, self.drafts)
            split_by_instructor(context, self.drafts)
            split_by_kind(context, self.drafts, self.held)
            split_shared_meetings(context, self.drafts, self.held)
            follow_shared_parts(context, self.drafts, self.held)
        self._state()
        derive_from_codes(context, self.drafts.values(), self.held)

    def _choose_term(self, tables: list[Table]) -> str | None:
        counts = Counter(term for table in tables if table.all("term") for term in _terms(table) if term)
        wanted = self.report.mapping.answers.get("term")
        if len(counts) < 2 and not (counts and wanted):
            chosen = next(iter(counts), ALL_TERMS)
        else:
            choices = {
                term: ngettext("%(term)s (%(count)s row)", "%(term)s (%(count)s rows)", count)
                % {"term": term, "count": count}
                for term, count in sorted(counts.most_common(_MOST_TERMS))
            }
            choices[ALL_TERMS] = _("All of them, as one term")
            answer = self.report.ask(
                "term",
                _("The files hold more than one term. Which should be imported?")
                if len(counts) > 1
                else _("Which term should be imported?"),
                choices,
            )
            if answer is None:
                return None
            chosen = answer
        if chosen != ALL_TERMS and not self.context.patch.name:
            self.context.patch.name = "".join(filter(str.isprintable, chosen))[:200]
        return chosen

    def _rows(self, table: Table) -> Iterator[Cells]:
        term_of, reason = _term_reader(table), _("it belongs to another term.")
        if self.term == ALL_TERMS:
            return self.context.rows(table)
        return self.context.rows(table, lambda row: "" if term_of(row) in ("", self.term) else reason)

    def _learn_references(self, table: Table) -> None:
        """A table of times may give only class numbers, whose codes another table has."""
        if (course := table.one("course")) and table.one("reference"):
            identity, unheard = Identity(table, self.context, self.known, course), Report(self.report.mapping)
            term_of = _term_reader(table)
            for row in table.rows:
                code, _course, _section, reference = identity.of(Cells(unheard, table, 0, row))
                if code and reference and (self.term == ALL_TERMS or term_of(row) in ("", self.term)):
                    self.known.add(code, reference)

    def _read(self, table: Table) -> None:
        main = table.one("course", "reference", "name")
        if main is None:
            self.report.errors.append(table.issue(_('no column names the classes. Head one "Class".')))
            self.report.lacking[table].add(told.CODE)
            return
        before = set(self.drafts)
        earlier = {}
        if table.kind == Kind.ENROLMENTS:
            earlier = {code: draft.numbers.pop("enrolled", set()) for code, draft in self.drafts.items()}
        identity = Identity(table, self.context, self.known, main)
        rows = ClassRows(table, self.context, identity, self.drafts)
        rows.read(self._rows(table))
        self._note_unread(table, rows)
        for code, numbers in earlier.items():
            # A table of enrolments is the later word.
            self.drafts[code].numbers["enrolled"] = self.drafts[code].numbers["enrolled"] or numbers
        for code in [code for code in self.drafts if code not in before]:
            if table.kind == Kind.ENROLMENTS and code not in self.held:
                reason = _("there is no such class, and this table gives no times for a new one.")
                self.drafts.pop(code).first.leave_out(reason, main)
            else:
                self.known.add(code, *self.drafts[code].references)

    def _note_unread(self, table: Table, rows: ClassRows) -> None:
        if table.faults and rows.groups:
            self.context.patch.unread.append(Unread())
        if self.term == ALL_TERMS or not table.all("term"):
            return
        term_of, unheard = _term_reader(table), Report(self.report.mapping)
        known = self.held.keys() | self.drafts.keys()
        for row in table.rows:
            if (term := term_of(row)) not in ("", self.term):
                rows.note_other_term(Cells(unheard, table, 0, row), term, known)

    def _state(self) -> None:
        drafts, report = self.drafts.values(), self.report
        actual = [number for draft in drafts for number in draft.numbers.get("enrolled", ())]
        by_limit = False
        if actual and not any(actual) and any(any(draft.numbers.get("limit", ())) for draft in drafts):
            text = _("No class has any students yet. Should the seat limits be used instead?")
            by_limit = report.ask("use_limits", text, {"yes": _("Yes"), "no": _("No")}, "yes") == "yes"
        empty = set() if by_limit or not any(actual) else self._ask_about_empty()
        limited = []
        for draft in drafts:
            given = self.context.patch.classes[draft.code] = self._details(draft)
            self.context.patch.references |= dict.fromkeys(sorted(draft.references - {draft.code}), draft.code)
            numbers = None if by_limit or draft.code in empty else draft.numbers.get("enrolled")
            if draft.code in report.mapping.enrolments and not numbers:
                numbers = {report.mapping.enrolments[draft.code]}
            if not numbers and (numbers := draft.numbers.get("limit")):
                limited.append(draft.code)
            if numbers:
                given["enrolled"] = _one_number(draft, numbers)
            elif draft.code not in self.held:
                self.lacking_enrolment.append(draft.code)
        if limited:
            message = ngettext(
                "The seat limit stands in for the enrolment of %(count)s class: %(classes)s.",
                "The seat limit stands in for the enrolment of %(count)s classes: %(classes)s.",
                len(limited),
            )
            report.notes.append(Issue(message % {"count": len(limited), "classes": some(limited, 4)}))
        self._ask_enrolments()

    def _ask_about_empty(self) -> set[str]:
        """The classes that are to have their limit, of those that meet but have no students yet, and so no room."""
        timed = [draft for draft in self.drafts.values() if draft.entries]
        empty = [one.code for one in timed if one.numbers.get("enrolled") == {0} and any(one.numbers.get("limit", ()))]
        if not empty or self.context.patch.is_ours:
            return set()
        text = _("Some classes meet but have no students yet: %(classes)s. What should they get?")
        choices = {"limit": _("A room for their seat limit"), "no_room": _("No room")}
        assumed = "no_room" if self.held or len(empty) < _MANY_EMPTY * len(timed) else None
        answer = self.report.ask("empty_classes", text % {"classes": some(empty, 4)}, choices, assumed)
        return set(empty) if answer == "limit" else set()

    def _details(self, draft: Draft) -> Fields:
        given = dict(draft.plain)
        if draft.names or self.context.exact:
            given["name"] = next(iter(draft.names), "")
        if len({name.casefold() for name in draft.names}) > 1:
            message = _("the rows of %(class)s have different names (%(names)s), and were read as one class.")
            draft.first.note(message % {"class": quoted(draft.code), "names": some(map(quoted, draft.names), 3)})
        for role, spellings in (("profiles", self.context.profiles), ("instructors", self.context.instructors)):
            if role in draft.stated:
                given[role] = spellings.each(draft.lists.get(role, ()))
        return given

    def _ask_enrolments(self) -> None:
        if not (lacking := self.lacking_enrolment):
            return
        text = ngettext(
            "The enrolment of %(count)s class is missing. How many students should it be given?",
            "The enrolment of %(count)s classes is missing. How many students should each be given?",
            len(lacking),
        ) % {"count": len(lacking)}
        first = self.drafts[lacking[0]].first
        place = first.table.issue("", first.number, first.table.one("enrolled", "limit")).place
        detail = _("Starting at %(place)s: %(classes)s") % {"classes": some(lacking, 4), "place": place}
        if numeric := [quoted(column.label) for column in first.table.all(IGNORE) if holds_headcounts(column)]:
            hint = _("If a column that was not used holds the enrolments (%(columns)s), correct its meaning instead.")
            detail += "\n" + hint % {"columns": some(numeric)}
        # A timetable's unknown classes are seldom added to a term that has others.
        timed = any(self.drafts[code].entries for code in lacking) and not (self.context.patch.is_ours and self.held)
        students = self.report.ask_for("enrolment", text, _students, None if timed else "0", detail)
        for code in lacking:
            self.context.patch.classes[code]["enrolled"] = students or 0


def _one_number(draft: Draft, numbers: set[int]) -> int:
    """Rows that give each profile its own number count parts of the class."""
    if len(numbers) == 1:
        return max(numbers)
    for pairs in draft.shares.values():
        shares = dict(pairs)
        total = sum(shares.values())
        if len(shares) == len(pairs) and set(shares.values()) == numbers and all(shares) and total <= limits.PEOPLE:
            message = _("%(class)s has a number of students for each profile. Their sum, %(sum)s, is used.")
            draft.first.note(message % {"class": quoted(draft.code), "sum": total})
            return total
    message = _("%(class)s has different numbers of students on its rows. The largest, %(most)s, is used.")
    draft.first.note(message % {"class": quoted(draft.code), "most": max(numbers)})
    return max(numbers)


def _term_reader(table: Table) -> Callable[[Row], str]:
    columns = sorted(table.all("term"), key=lambda column: meaning(column.header).concept != "year")
    indices = [column.index for column in columns]
    return lambda row: "-".join(row[index].removesuffix(".0") for index in indices if row[index])


def _terms(table: Table) -> Iterator[str]:
    return map(_term_reader(table), chain(table.rows, (row for _number, row in table.repeats)))


def _students(text: str) -> int:
    if (number := values.count(text)) is None:
        raise Unreadable(_("Give a whole number."))
    return number
