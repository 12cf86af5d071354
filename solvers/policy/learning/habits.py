"""Each course's and instructor's usual rooms and buildings."""

from dataclasses import replace

from solvers.policy.learning.circles import circles
from solvers.policy.learning.history import History
from solvers.policy.learning.loyalty import loyalty
from solvers.policy.learning.strength import priced
from solvers.policy.learning.topics import Topic
from solvers.policy.rule import OfficeRule

FEW_TRIALS = 10
UNTESTED = 0.15
"""Where hardly any course has two classes, its habit can be neither shown nor refuted."""
WEIGHTS = {"building": 0.5, "id": 2.0}
"""A habit's building mostly repeats what its room and its department say."""

_TOPICS = {
    ("course", "id"): (Topic.COURSE_ROOM, Topic.COURSE_ROOMS),
    ("course", "building"): (Topic.COURSE_BUILDING, Topic.COURSE_BUILDINGS),
    ("instructor", "id"): (Topic.INSTRUCTOR_ROOM, Topic.INSTRUCTOR_ROOMS),
    ("instructor", "building"): (Topic.INSTRUCTOR_BUILDING, Topic.INSTRUCTOR_BUILDINGS),
}


def habit_rules(history: History, *, trusting: bool) -> list[OfficeRule]:
    """`trusting` says that the office keeps to places in other ways, so an untested habit is given a weak wish."""
    found = []
    for (sort, key), topics in _TOPICS.items():
        groups = history.by(sort)
        loyal = loyalty(history, groups, key)
        if trusting and not loyal.following and loyal.trials < FEW_TRIALS:
            loyal = replace(loyal, following=dict.fromkeys(groups, UNTESTED))
        for subject, following in loyal.following.items():
            wishes = circles(history, {sort: subject}, groups[subject], key)
            for topic, (rule, gain) in zip(topics, wishes, strict=False):
                found += priced(replace(rule, learnt=topic.of(*subject)), WEIGHTS[key] * following * gain)
    return found
