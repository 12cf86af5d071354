"""A bulk change or deletion is confirmed with the fingerprint of its preview."""

import hashlib
import json

from django.utils.translation import gettext as _

from allocation.domain.errors import Stale


def fingerprint_of(*shown: object) -> str:
    return hashlib.sha256(json.dumps(shown, default=vars).encode()).hexdigest()[:20]


def refuse_unseen(seen: str, fingerprint: str) -> None:
    if seen != fingerprint:
        raise Stale(_("Someone else has changed what this would do, so nothing was saved. Check the preview again."))
