import pytest

from tests import sample


def codes(api, path, **query):
    return [one["code"] for one in api.get(path, **query)["results"]]


def test_search_knows_no_accents_or_case_and_still_takes_parts_and_phrases(api):
    for typed in ("calculo", "CÁLCULO", "lc ul"):
        assert codes(api, "classes/", search=typed) == ["CALC"]
    assert codes(api, "classes/", search='"seminar b"') == ["EVEN"]


def test_a_change_is_previewed_and_then_made_with_its_fingerprint(api, term, allocation):
    assert codes(api, "classes/", building="South", state="no_needs") == ["PHYS"]
    path = "classes/bulk-change/?profile=Year 1"
    body = {"all": True, "add": {"needs": [term.resource_set.get().pk]}, "meetings": {"days": ["wed"]}}
    preview = api.post(path, body)
    assert (preview["selected"], preview["changed"], preview["restore_point"]) == (2, 1, None)
    assert codes(api, "classes/", need="lab") == ["CHEM", "PROG"]
    assert api.post(path, body | {"seen": "other"}, expect=409)["code"] == "stale"
    assert api.post(path, body | {"seen": preview["fingerprint"]})["restore_point"] == term.restorepoint_set.get().pk
    assert codes(api, "classes/", need="lab") == ["CALC", "CHEM", "PROG"]


def test_a_deletion_keeps_what_is_in_use(api, term):
    body = {"ids": [sample.room(term, code).pk for code in ("L1", "N2")]}
    preview = api.post("rooms/bulk-delete/", body)
    assert (preview["deleted"], preview["kept"], preview["obstacles"][0]["names"]) == (["N2"], ["L1"], ["L1/L2"])
    api.post("rooms/bulk-delete/", body | {"seen": preview["fingerprint"]})
    assert codes(api, "rooms/", building="North") == ["Hall", "N1"]


@pytest.mark.parametrize(
    ("query", "body", "fault"),
    [
        ("", {"set": {"kind": "x"}}, "either"),
        ("", {"all": True}, "at least one thing"),
        ("?bilding=North", {"all": True, "set": {"kind": "x"}}, "no such filter: bilding"),
        ("", {"ids": [10**12], "set": {"kind": "x"}}, "Not in this term"),
        ("", {"all": True, "set": {"code": "x"}}, "set.code: There is no such field"),
        ("", {"all": True, "set": {"capacity": -1}}, "set.capacity"),
    ],
)
def test_a_request_that_is_unclear_is_refused(api, query, body, fault):
    assert fault in api.post(f"rooms/bulk-change/{query}", body, expect=400)["message"]
