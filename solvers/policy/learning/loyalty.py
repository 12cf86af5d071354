"""Whether departments, courses or instructors keep to their places.

Most have too few classes to show a habit alone. So the question is put to all of a sort together: how much better than
chance do some of a course's classes tell where its next one went? The answer sets how far each is believed.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from solvers.policy.learning.history import History, Subject, Use, classes_in
from solvers.policy.learning.strength import CLEAR

_DOUBTS = np.array([0.5, 1, 2, 4, 8, 16, 32, 1e9])
"""With a doubt of d, the next class follows one of n earlier ones n times in n + d, and otherwise goes by chance."""
_ROUNDS = 50


@dataclass(frozen=True, slots=True)
class Loyalty:
    """`following` is the probability that each subject's next class goes where one of its others went.

    It is empty when the office shows no such habit. `trials` counts the classes that could put that to the test.
    """

    following: Mapping[Subject, float]
    trials: float


def loyalty(history: History, groups: Mapping[Subject, Sequence[Use]], key: str) -> Loyalty:
    """How common each doubt is among the subjects is fitted by expectation maximisation."""
    trials = [(number, *trial) for number, uses in enumerate(groups.values()) for trial in _trials(history, uses, key)]
    if not trials:
        return Loyalty({}, 0)
    subject, weight, lift, earlier = np.array(trials).T
    gains = np.zeros((len(groups), len(_DOUBTS)))
    by_trial = np.log((lift[:, None] + _DOUBTS) / (earlier[:, None] + _DOUBTS))
    np.add.at(gains, subject.astype(int), weight[:, None] * by_trial)
    tested = np.unique(subject).astype(int)
    commonness = np.full(len(_DOUBTS), 1 / len(_DOUBTS))
    for _round in range(_ROUNDS):
        joint = gains + np.log(commonness + 1e-12)
        explained = np.logaddexp.reduce(joint, axis=1)
        belief = np.exp(joint - explained[:, None])
        commonness = belief[tested].mean(axis=0)
    if explained.sum() < CLEAR:
        return Loyalty({}, weight.sum())
    classes = np.array([[classes_in(uses)] for uses in groups.values()])
    following = (belief * classes / (classes + _DOUBTS)).sum(axis=1)
    return Loyalty(dict(zip(groups, following.tolist(), strict=True)), weight.sum())


def _trials(history: History, uses: Sequence[Use], key: str) -> list[tuple[float, float, float]]:
    """For each use after the first class: its weight, the earlier classes in its place over chance, and all earlier."""
    trials = []
    seen: dict[str, float] = defaultdict(float)
    earlier, places = 0.0, history.places(key)
    for _class, own in groupby(uses, lambda use: (use.term, use.klass.id)):
        located = [(use, place) for use in own if (place := getattr(history.rooms[use.room], key)) in places]
        for use, place in located if earlier else ():
            # Chance knows how busy each room is, so that a building where everyone goes is nobody's home.
            chance = history.by_demand[use.situation, places[place]].sum()
            trials.append((use.weight, seen[place] / chance, earlier))
        for use, place in located:
            seen[place] += use.weight
            earlier += use.weight
    return trials
