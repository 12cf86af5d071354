"""Reading pages and submitting their forms as a browser would."""

import json

from bs4 import BeautifulSoup
from django.urls import reverse


def url(name, *arguments):
    return reverse(name, args=[getattr(argument, "pk", argument) for argument in arguments])


def soup(response):
    return BeautifulSoup(response.content, "html.parser")


def text(response, selector="main"):
    return " ".join(" ".join(part.get_text(" ").split()) for part in soup(response).select(selector))


def form_values(response, selector='main form[method="post"]'):
    form = soup(response).select_one(selector)
    for template in form.select("template"):
        template.decompose()
    values = {}
    for box in form.select("input[name], select[name], textarea[name]"):
        if box.name == "select":
            value = (box.select_one("option[selected]") or box.select_one("option"))["value"]
        elif box.name == "textarea":
            value = box.get_text().lstrip("\n")
        elif box.get("type") in ("checkbox", "radio") and not box.has_attr("checked"):
            continue
        else:
            value = box.get("value", "on" if box.get("type") == "checkbox" else "")
        values.setdefault(box["name"], []).append(value)
    return values


def submit(client, address, changes=(), **more):
    """Open a form, change some values and save it."""
    return client.post(address, {**form_values(client.get(address)), **dict(changes), **more}, follow=True)


def hidden_fields(response):
    return {box["name"]: box.get("value", "") for box in soup(response).select("input[type=hidden]")}


def put_back(response):
    """The fields of the form that waited for its user to sign in again, if the page has one."""
    found = soup(response).select_one("#unsaved-form")
    return found and json.loads(found.string)["fields"]
