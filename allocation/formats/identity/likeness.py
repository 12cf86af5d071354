"""A room or class that leaves the files as a like one comes may be the same one, under a new code."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from difflib import SequenceMatcher

from allocation.formats.errors import quoted
from allocation.formats.identity.asking import NEW, Ask
from allocation.formats.identity.renames import ROOM
from solvers.text import gettext as _

_MOST_OFFERED = 4
_MOST_ALIKE = 50
_MANY = 20


@dataclass(frozen=True)
class Likeness:
    """Two are alike if they share any of their `hints`, and surely so if they share one of their `proofs`."""

    hints: frozenset[Hashable]
    proofs: frozenset[Hashable]
    reference: str = ""


def renamed_ones(
    kind: str, going: dict[str, Likeness], coming: dict[str, Likeness], ask: Ask, *, is_whole: bool
) -> dict[str, str]:
    """The term's code for each of `coming` that is one of `going`.

    That is assumed only of a pair that resemble nothing else as surely, in files that seem to be the whole list.
    """
    by_sign = defaultdict(list)
    for code, old in going.items():
        for sign in old.hints | old.proofs:
            by_sign[sign].append(code)
    by_sign = defaultdict(list, {sign: codes for sign, codes in by_sign.items() if len(codes) <= _MOST_ALIKE})

    def sharing(signs: Iterable[Hashable]) -> Counter[str]:
        return Counter(code for sign in signs for code in by_sign.get(sign, ()))

    sure = {name: _foremost(sharing(new.proofs)) for name, new in coming.items()}
    claims = Counter(code for codes in sure.values() for code in codes)
    certain = {name: codes[0] for name, codes in sure.items() if len(codes) == 1 and claims[codes[0]] == 1}
    # Among as many as a new term brings, some are always a little alike by chance.
    heeds_hints = is_whole and min(len(going), len(coming)) <= _MANY
    found: dict[str, str] = {}
    taken = set()
    for name in sorted(coming, key=lambda name: name not in certain):
        shared = sharing(coming[name].hints | coming[name].proofs)
        alike = [code for code in shared if code not in taken]
        if not alike or not (heeds_hints or sure[name]):
            continue
        alike.sort(
            key=lambda code: (
                code != certain.get(name),
                -shared[code],
                -SequenceMatcher(None, code, name).ratio(),
                code,
            )
        )
        references = going[alike[0]].reference, coming[name].reference
        renumbered = all(references) and references[0] != references[1]
        assumed = f"as:{alike[0]}" if is_whole and alike[0] == certain.get(name) and not renumbered else NEW
        answer = _ask(kind, name, alike[:_MOST_OFFERED], ask, assumed)
        if answer != NEW:
            found[name] = answer.removeprefix("as:")
            taken.add(found[name])
    return found


def _foremost(counts: Counter[str]) -> list[str]:
    most = max(counts.values(), default=0)
    return [code for code, count in counts.items() if count == most]


def _ask(kind: str, name: str, alike: list[str], ask: Ask, assumed: str) -> str:
    if kind == ROOM:
        text = _("The room %(name)s is new in these files, and is like one that they no longer have. Which is it?")
        other = _("Another room, to be added")
    else:
        text = _("The class %(name)s is new in these files, and is like one that they no longer have. Which is it?")
        other = _("Another class, to be added")
    choices = {f"as:{code}": _("It is %(name)s, renamed") % {"name": quoted(code)} for code in alike}
    return ask(f"{kind}:{name}", text % {"name": quoted(name)}, choices | {NEW: other}, assumed) or assumed
