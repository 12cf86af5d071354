"""A site's data as its users would find it."""

import json
from datetime import timedelta

PASSWORD = "a long test passphrase"


def read():
    """Runs inside the site. Later releases may add to this, and must not drop anything."""
    from django.contrib.auth.models import User
    from django.db import transaction

    from allocation.domain.calendar.agenda import Agenda
    from allocation.domain.importing import uploads
    from allocation.domain.jobs.job_result import outcome_of
    from allocation.domain.reporting.targets import targets_of
    from allocation.domain.restoring import file_contents, points
    from allocation.domain.timetables import exports, history, publishing
    from allocation.domain.timetables.timetable import timetable_of
    from allocation.models import FeedAddress, KeptFile, Term

    def rooms(timetable):
        return [
            room.id if (room := timetable.room_of(meeting)) else None for meeting in range(len(timetable.assignment))
        ]

    def real_days(term):
        agenda, length = Agenda(term), (term.ends_on - term.starts_on).days + 1
        days = (term.starts_on + timedelta(number) for number in range(length))
        return {
            str(day): " ".join(sorted(f"{use.place}:{use.start}-{use.end}" for use in agenda.on(day) if use.room))
            for day in days
        }

    def data_at(point):
        with transaction.atomic():
            points.restore(point, by=None)
            instance = json.loads(exports.term_file(Term.objects.get(pk=point.term_id), "json").content)
            transaction.set_rollback(True)
        return {key: instance[key] for key in ("classes", "distances")}

    def term_contents(term):
        return {
            "instance": json.loads(exports.term_file(term, "json").content),
            "public": [term.is_public, term.public_key, str(term.uid)],
            "members": {member.user.username: member.role for member in term.membership_set.all()},
            "weight_sets": {one.name: one.weights.by_term for one in term.weightset_set.all()},
            "history": [[one.action, one.subject, one.at.isoformat()] for one in term.datachange_set.all()],
            "mappings": {one.name: uploads.load(one.mapping).answers for one in term.savedmapping_set.all()},
            "last_import": uploads.usual_mapping(term).answers,
            "jobs": {job.name: [job.state, job.cost, outcome_of(job).placed] for job in term.job_set.all()},
            "versions": [[one.note, rooms(publishing.published_timetable(one))] for one in term.publication_set.all()],
            "real_days": real_days(term),
            "bookings": {one.title: [one.state, one.firm, one.people] for one in term.booking_set.all()},
            "feeds": [one.secret for one in FeedAddress.objects.filter(term=term)],
            "settings": [term.twelve_hour_clock, targets_of(term).hours, list(map(str, targets_of(term).patterns))],
            "files": {one.name: file_contents.content_of(one).decode() for one in KeptFile.objects.filter(term=term)},
            "points": [[one.reason, data_at(one)] for one in points.points_of(term)],
            "allocations": {
                one.name: {
                    "rooms": rooms(timetable_of(one)),
                    "cost": timetable_of(one).score.cost,
                    "pins": [pin.room.code for pin in one.own_pins.exclude(room=None)],
                    "changes": [
                        [change.state, step.class_code, step.from_code, step.to_code]
                        for change in one.changes.all()
                        for step in history.steps_of(change)
                    ],
                }
                for one in term.allocation_set.all()
            },
        }

    users = {
        user.username: {
            "can_sign_in": user.check_password(PASSWORD),
            "tokens": [token.digest for token in user.api_tokens.all()],
            "identities": [identity.subject for identity in user.identities.all()],
        }
        for user in User.objects.all()
    }
    terms = {term.name: term_contents(term) for term in Term.objects.all()}
    return {"users": users, "terms": terms}


def of(site):
    code = "import json; from paas_site.database import upgrade; from tests.releases.contents import read"
    return json.loads(site.python(f"{code}; upgrade(len); print(json.dumps(read()))"))


def only_what_is_in(expected, found):
    if isinstance(expected, dict) and isinstance(found, dict):
        return {key: only_what_is_in(expected[key], found[key]) for key in expected if key in found}
    if isinstance(expected, list) and isinstance(found, list) and len(expected) == len(found):
        return [only_what_is_in(*pair) for pair in zip(expected, found, strict=True)]
    return found


def assert_holds(site, release):
    expected = json.loads((release / "contents.json").read_text("utf-8"))
    assert only_what_is_in(expected, of(site)) == expected
