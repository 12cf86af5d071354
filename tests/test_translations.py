import re
import shutil
import subprocess
import sys

import pytest
from babel.messages.pofile import read_po
from django.template import Context, Template
from django.utils import translation

from tests.needs import ROOT, missing
from tests.web.pages import text, url

CATALOGUE = "allocation/locale/pt_BR/LC_MESSAGES/django.po"


def forms(message, part):
    value = getattr(message, part)
    return list(value) if message.pluralizable else [value]


def test_every_message_in_the_source_is_translated_with_the_same_placeholders(tmp_path):
    if not shutil.which("xgettext"):
        missing("GNU gettext is not installed")
    for folder in ("allocation", "paas_compat", "paas_site", "solvers", "templates"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "manage.py", tmp_path)
    extract = [sys.executable, "manage.py", "makemessages", "--locale", "pt_BR", "--settings", "paas_site.settings"]
    subprocess.run(extract, cwd=tmp_path, check=True)
    with (tmp_path / CATALOGUE).open("rb") as file:
        messages = [message for message in read_po(file) if message.id]
    assert len(messages) > 1000
    assert [one.id for one in messages if one.fuzzy or not all(forms(one, "string"))] == []
    for message in messages:
        english, portuguese = (
            [set(re.findall(r"%\(\w+\)", form)) for form in forms(message, part)] for part in ("id", "string")
        )
        assert english == portuguese, message.id


def unmarked_words(template):
    tags = r"{% block width %}\w+|{% blocktranslate.*?endblocktranslate %}|{%.*?%}|{{.*?}}|{#.*?#}"
    source = re.sub(tags, "", template.read_text(), flags=re.S)
    shown = re.findall(r'(?:title|placeholder|aria-label|alt)="([^"]*)"', source) + re.split(r"<[^>]*>|&\w+;", source)
    return [word for part in shown for word in re.findall(r"[A-Za-z]{2,}", part) if word != "PAAS"]


def test_no_template_holds_words_that_are_not_marked():
    assert {path.name: words for path in (ROOT / "templates").rglob("*.html") if (words := unmarked_words(path))} == {}


def test_pages_and_the_rules_own_reasons_follow_the_browsers_language(signed_in, term, allocation):
    meeting = allocation.placements.get(room__code="S1").meeting_id
    page = signed_in.get(url("allocation", term, allocation), {"meeting": meeting}, headers={"Accept-Language": "pt"})
    assert "N1 está ocupada por CALC (Segunda 08:10–09:50)." in text(page, "#unfit")
    assert "+6.052" in text(page, "#options")


@pytest.mark.parametrize(("language", "said"), [("en", "1,251 meetings"), ("pt-br", "1.251 aulas")])
def test_counts_in_templates_are_grouped_by_thousands(language, said):
    source = (
        "{% blocktranslate count count=n %}{{ count }} meeting{% plural %}{{ count }} meetings{% endblocktranslate %}"
    )
    with translation.override(language):
        assert Template(source).render(Context({"n": 1251})) == said
