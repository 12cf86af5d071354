"""Keeps secrets out of the log, whichever library wrote the line."""

import logging
import re

# A password in a connection URL, and the secret part of an address that grants access.
_SECRETS = re.compile(r"(://[^:/@\s]*:)[^@\s]+(?=@)|(/(?:welcome|reset/[^/\s]+|public)/)[^/\s]+")


class Redacting(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return _SECRETS.sub(lambda found: f"{found[1] or found[2]}***", super().format(record))
