"""A file for the user to take away."""

import re
from dataclasses import dataclass

from django.http import HttpResponse
from django.utils.http import content_disposition_header

CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "ics": "text/calendar; charset=utf-8",
    "json": "application/json",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


@dataclass(frozen=True)
class Download:
    """`title` may be any text: only its letters and digits reach the file name."""

    title: str
    extension: str
    content: bytes

    @property
    def filename(self) -> str:
        stem = re.sub(r"\W+", "-", self.title).strip("-")[:100]
        return f"{stem or 'paas'}.{self.extension}"

    def response(self) -> HttpResponse:
        headers = {"Content-Disposition": content_disposition_header(True, self.filename)}
        return HttpResponse(self.content, content_type=CONTENT_TYPES[self.extension], headers=headers)
