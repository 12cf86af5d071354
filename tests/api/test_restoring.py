from django.core.files.uploadedfile import SimpleUploadedFile

from tests import sample
from tests.api.conftest import TermClient
from tests.domain.restoring.doing import WRONG_FILE, everything, keep


def import_file(api):
    files = {"files": [SimpleUploadedFile("wrong.csv", WRONG_FILE.encode())]}
    return api.send("post", "imports/", files, expect=201, format="multipart").json()["restore_point"]


def test_each_import_names_the_point_that_undoes_it(api, allocation, term):
    before, first = everything(term), import_file(api)
    after, second = everything(term), import_file(api)
    listed = [(one["id"], one["reason"], one["subject"], one["by"]) for one in api.get("restore-points/")["results"]]
    assert listed == [(second, "idle_import", "wrong.csv", "scheduler"), (first, "import", "wrong.csv", "scheduler")]
    preview = api.get(f"restore-points/{first}/preview/")
    assert ("class", "LAW", "removed") in [(one["kind"], one["name"], one["action"]) for one in preview["differences"]]
    undo = api.post(f"restore-points/{first}/restore/", {"seen": preview["fingerprint"]})["restore_point"]
    assert everything(term) == before
    assert api.post(f"restore-points/{first}/restore/", {"seen": preview["fingerprint"]}, 409)["code"] == "stale"
    api.post(f"restore-points/{undo}/restore/")
    assert everything(term) == after


def test_another_terms_point_is_not_found(api, user):
    point = keep(sample.store(sample.PROBLEM, by=user))
    assert api.post(f"restore-points/{point.pk}/restore/", expect=404)["code"] == "not_found"


def test_a_site_administrator_recovers_or_erases_a_deleted_term(api, term, django_user_model):
    root, address = TermClient(django_user_model.objects.create_superuser("root"), term), "/api/v1/deleted-terms/"
    shown = api.get("")
    api.send("delete", "", expect=204)
    assert [(one["id"], one["deleted_by"]) for one in root.get(address)["results"]] == [(term.pk, "scheduler")]
    assert root.post(f"{address}{term.pk}/recover/") == api.get("") == shown
    root.send("delete", f"{address}{term.pk}/", expect=404)
    api.send("delete", "", expect=204)
    root.send("delete", f"{address}{term.pk}/", expect=204)
    root.post(f"{address}{term.pk}/recover/", expect=404)
