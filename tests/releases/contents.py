"""A site's data as its users would find it."""

import json

PASSWORD = "a long test passphrase"


def read():
    """Runs inside the site. Later releases may add to this, and must not drop anything."""
    from django.contrib.auth.models import User

    from allocation.domain.importing import uploads
    from allocation.domain.jobs.job_result import outcome_of
    from allocation.domain.timetables import exports, history, publishing
    from allocation.domain.timetables.timetable import timetable_of
    from allocation.models import Term

    def rooms(timetable):
        return [
            room.id if (room := timetable.room_of(meeting)) else None for meeting in range(len(timetable.assignment))
        ]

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
            "allocations": {
                one.name: {
                    "rooms": rooms(timetable_of(one)),
                    "cost": timetable_of(one).score.cost,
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
    return {"users": users, "terms": {term.name: term_contents(term) for term in Term.objects.all()}}


def of(site):
    code = "import json; from paas_site.database import upgrade; from tests.releases.contents import read"
    return json.loads(site.python(f"{code}; upgrade(len); print(json.dumps(read()))"))


def _only_what_is_in(expected, found):
    if isinstance(expected, dict) and isinstance(found, dict):
        return {key: _only_what_is_in(expected[key], found[key]) for key in expected if key in found}
    if isinstance(expected, list) and isinstance(found, list) and len(expected) == len(found):
        return [_only_what_is_in(*pair) for pair in zip(expected, found, strict=True)]
    return found


def assert_holds(site, release):
    expected = json.loads((release / "contents.json").read_text("utf-8"))
    assert _only_what_is_in(expected, of(site)) == expected
