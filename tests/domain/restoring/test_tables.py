import pytest
from django.apps import apps

from allocation.domain.restoring import tables
from allocation.models import Term


def of_a_term(model, seen=()):
    """By any chain of references, also those that may be empty."""
    others = [field.related_model for field in tables.references(model) if field.related_model not in seen]
    return model is Term or any(of_a_term(other, (*seen, model)) for other in others)


def test_every_model_of_a_term_is_kept_or_left_out_on_purpose():
    """Put a new model in KEPT or LEFT_OUT, in allocation/domain/restoring/tables.py."""
    belonging = [model for model in apps.get_models(include_auto_created=True) if of_a_term(model)]
    left_out = [model for model in belonging if (model._meta.auto_created or model) in tables.LEFT_OUT]
    assert sorted(map(str, belonging)) == sorted(map(str, [*tables.kept_tables(), *left_out]))


@pytest.mark.parametrize("model", tables.kept_tables())
def test_a_kept_row_can_be_found_and_can_do_without_what_is_not_kept(model):
    assert tables.path_to_term(model)
    outward = [field for field in tables.references(model) if field.related_model not in tables.kept_tables()]
    assert [field for field in outward if not field.null] == []


def test_a_row_that_is_left_out_can_do_without_what_a_restore_removes():
    assert [field for field in tables.links_inward() if not field.null] == []
    lists = [field for model in tables.LEFT_OUT for field in model._meta.many_to_many]
    assert [field for field in lists if field.related_model in tables.KEPT] == []
