"""The questions that only the term can raise about some files, and the merge that follows from the answers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from allocation.domain.importing.differences import Action, differences, edit_in_words
from allocation.domain.names import some_of
from allocation.formats.errors import Issue, quoted
from allocation.formats.identity.age import is_of_term, is_outdated, with_export_taken
from allocation.formats.identity.gaps import find_gaps
from allocation.formats.identity.judging import Judge
from allocation.formats.identity.matching import Matching
from allocation.formats.identity.memory import Memory, remembered, time_keys
from allocation.formats.identity.renames import CLASS, ROOM
from allocation.formats.merging import Merged, add_only, merge, with_rules
from allocation.formats.patch import Patch, single_classes
from allocation.formats.records import TermRecord
from allocation.formats.sheets.rows.report import Report
from solvers.policy.rule import OfficeRule
from solvers.policy.wording import sentence

_MOST_DETAILS = 20


@dataclass
class Settler:
    """Questions, notes and rows left out go to `report`."""

    base: TermRecord
    patch: Patch
    memory: Memory
    matching: Matching
    report: Report

    def merged(self) -> Merged:
        if self.patch.timetable and self.base.problem.classes:
            return self._timetable()
        merged = self._edits()
        if self.patch.is_ours and (only_new := self._export(merged)):
            return only_new
        merged = replace(merged, memory=with_export_taken(merged.memory, self.patch, merged.record.problem))
        if alone := merged.left_alone:
            message = _("These classes may have a row that was left out, so nothing is taken from them: %(names)s.")
            self.report.notes.append(Issue(message % {"names": some_of(alone, 20)}))
        self._mention_unlisted_rooms()
        return self._rules(merged)

    def _mention_unlisted_rooms(self) -> None:
        if not any("capacity" in given for given in self.patch.rooms.values()):
            return
        listed = {self.matching.rooms.get(name) for name in self.patch.rooms}
        unlisted = remembered(self.memory, ROOM).keys() - listed
        if rooms := [code for code in self.base.problem.room_index if code in unlisted]:
            message = _("These files lack some rooms, or leave them out. They stay in use until deleted: %(rooms)s.")
            self.report.notes.append(Issue(message % {"rooms": some_of(rooms)}))

    def _whose(self, key: str, text: str, assumed: str, details: Sequence[str] = ()) -> bool:
        """Whether what the term has should count."""
        choices = {"keep": _("The edits made here"), "overwrite": _("The values in the files")}
        answer = self.report.ask(key, text, choices, assumed)
        self._explain(key, details)
        return answer != "overwrite"

    def _explain(self, key: str, details: Sequence[str]) -> None:
        lines = [*details[:_MOST_DETAILS], *["…"] * (len(details) > _MOST_DETAILS)]
        self.report.questions[key] = replace(self.report.questions[key], detail="\n".join(lines))

    def _edits(self) -> Merged:
        laid = partial(merge, self.base, self.patch, self.memory, self._classes_to_remove(), self.matching)
        merged, keep_edits, keep_conflicts = laid(Judge()), True, False
        if kept := merged.edits_kept:
            text = ngettext(
                "%(count)s room or class has been edited or deleted here since these values were imported (%(names)s). "
                "Which should count?",
                "%(count)s rooms or classes have been edited or deleted here since these values were imported "
                "(%(names)s). Which should count?",
                len(kept),
            )
            keep_edits = self._whose("edits", text % {"count": len(kept), "names": some_of(kept)}, "keep")
        if not self.patch.is_ours and (conflicts := list(dict.fromkeys(map(edit_in_words, merged.conflicts)))):
            text = ngettext(
                "%(count)s value has changed both here and in the files. Which should count?",
                "%(count)s values have changed both here and in the files. Which should count?",
                len(conflicts),
            )
            keep_conflicts = self._whose("conflicts", text % {"count": len(conflicts)}, "overwrite", conflicts)
        return merged if keep_edits and not keep_conflicts else laid(Judge(keep_edits, keep_conflicts))

    def _classes_to_remove(self) -> list[str]:
        """Classes that these files lack may just be another department's, so they go only at the user's word."""
        problem = self.base.problem
        if not self.patch.meetings:
            return []
        stated = {*self.matching.classes.values(), *find_gaps(problem, self.patch, self.memory, self.matching).classes}
        absent = [code for code in single_classes(problem) if code not in stated]
        mistyped = self._mistyped(absent)
        if not (absent := [code for code in absent if code not in mistyped]):
            return mistyped
        known = remembered(self.memory, CLASS)
        imported, typed = [code for code in absent if code in known], [code for code in absent if code not in known]
        text = ngettext(
            "%(count)s class of this term is not in these files (%(names)s). What should be done?",
            "%(count)s classes of this term are not in these files (%(names)s). What should be done?",
            len(absent),
        )
        choices = {"keep": _("Keep them"), "remove": _("Remove them from the term and its allocations")}
        if (typed and known) or self.report.mapping.answers.get("absent_classes") == "remove_imported":
            choices["remove_imported"] = _("Remove only those that were imported or copied")
        answer = self.report.ask(
            "absent_classes", text % {"count": len(absent), "names": some_of(absent)}, choices, "keep"
        )
        if typed and known:
            self._explain("absent_classes", [_("Added by hand: %(names)s.") % {"names": some_of(typed, 20)}])
        return mistyped + {"remove": absent, "remove_imported": imported}.get(answer or "", [])

    def _mistyped(self, absent: list[str]) -> list[str]:
        """Those whose times, with their class number or their code, the files now give to another of the term's."""
        found = []
        for code in absent:
            reference = self.memory.get(f"{CLASS}:{code}", {}).get("reference", "")
            name = self.patch.references.get(reference) or code.removesuffix(f" ({reference})")
            links, times = self.matching.links.get(name), self.memory.get(f"meetings:{code}", {}).keys()
            if links and times and name in self.patch.meetings:
                rows = zip(time_keys(self.patch.meetings[name].meetings), links.said, strict=True)
                if times <= {time for time, said in rows if said is None}:
                    found.append(code)
                    message = _("%(old)s goes, since the files now give its rows to %(new)s.")
                    self.report.notes.append(Issue(message % {"old": quoted(code), "new": quoted(name)}))
        return found

    def _export(self, merged: Merged) -> Merged | None:
        """The user is asked before an export changes what the term has."""
        changes = [one for one in differences(self.base, merged) if one.kind in ("room", "class")]
        is_older = merged.is_older or is_outdated(self.patch, self.base.problem, self.memory)
        if not is_older:
            # A class that the term lacks may have been deleted since the export.
            kinds = ("class",) if self.base.problem.classes else ()
            changes = [
                one
                for one in changes
                if one.action == Action.CHANGED or (one.action == Action.ADDED and one.kind in kinds)
            ]
        if not changes:
            return None
        older = is_older or (bool(merged.conflicts) and not is_of_term(self.patch, self.base.problem))
        text = ngettext(
            "This export differs from the term in %(count)s room or class.",
            "This export differs from the term in %(count)s rooms or classes.",
            len(changes),
        ) % {"count": len(changes)}
        if older:
            text += " " + _("It seems to be older than the term's data.")
        choices = {"keep": _("The term as it is now"), "overwrite": _("The values in the files")}
        text += " " + _("Which should count?")
        answer = self.report.ask("export", text, choices, "keep" if older else "overwrite")
        lines = [f"{one.name}: {'; '.join(one.details[:4])}".removesuffix(": ") for one in changes]
        self._explain("export", lines)
        if answer == "overwrite":
            return None
        self.report.notes += [Issue(_("Not taken from the export: %(change)s") % {"change": line}) for line in lines]
        self.report.questions.pop("absent_classes", None)
        self.report.questions.pop("edits", None)
        return add_only(self.base, self.patch, self.memory, self.matching, set())

    def _timetable(self) -> Merged:
        patch, matching = self.patch, self.matching
        lacking = [name for name in patch.classes if name not in matching.classes]
        adds = False
        if lacking:
            text = ngettext(
                "%(count)s class in this timetable is not in the term (%(names)s). What should be done?",
                "%(count)s classes in this timetable are not in the term (%(names)s). What should be done?",
                len(lacking),
            ) % {"count": len(lacking), "names": some_of(lacking)}
            choices = {"skip": _("Leave those rows out"), "add": _("Add them to the term")}
            # Beside classes that the term has, they have most likely been deleted or cancelled since.
            gone = matching.classes or matching.deleted.classes or self.memory.get("cancelled", {}).keys() & lacking
            adds = self.report.ask("timetable_classes", text, choices, "skip" if gone else "add") == "add"
        merged = add_only(self.base, patch, self.memory, matching, set(lacking) if adds else set())
        for name in () if adds else lacking:
            message = _("%(class)s is not in the term.") % {"class": quoted(name)}
            self.report.left_out += [replace(row, message=message) for row in patch.timetable.get(name, {}).values()]
        if merged.placed:
            self.report.left_out += merged.placed.unmatched
            self.report.notes += merged.placed.outdated
        return merged

    def _rules(self, merged: Merged) -> Merged:
        laid = partial(with_rules, merged, self.base, self.patch, self.memory)
        merged, keep_edits = laid(keep_edits=True), True
        if edited := merged.rule_edits_kept:
            text = ngettext(
                "%(count)s rule in these files has been edited or deleted here (%(rules)s). Which should count?",
                "%(count)s rules in these files have been edited or deleted here (%(rules)s). Which should count?",
                len(edited),
            )
            if not (keep_edits := self._whose("rule_edits", text % _some_rules(edited), "keep")):
                merged = laid(keep_edits=False)
        if absent := merged.absent_rules:
            text = ngettext(
                "%(count)s of the term's rules is not in these files (%(rules)s). What should be done?",
                "%(count)s of the term's rules are not in these files (%(rules)s). What should be done?",
                len(absent),
            )
            choices = {"keep": _("Keep those rules"), "remove": _("Remove those rules")}
            if self.report.ask("absent_rules", text % _some_rules(absent), choices, "keep") == "remove":
                merged = laid(keep_edits=keep_edits, remove_absent=True)
        return merged


def _some_rules(rules: Sequence[OfficeRule]) -> dict[str, object]:
    shown = [sentence(rule) for rule in rules[:3]] + ["…"] * (len(rules) > 3)
    return {"count": len(rules), "rules": "; ".join(shown)}
