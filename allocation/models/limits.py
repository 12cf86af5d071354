"""The sizes that the database holds: the same that the file readers accept."""

import math

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from allocation.formats import limits

CODE_LENGTH = limits.ID_LENGTH
TEXT_LENGTH = limits.NAME_LENGTH
MAX_SEATS = limits.PEOPLE
MAX_WEEK = limits.LAST_WEEK
YEARS = limits.YEARS


def validate_amount(number: float) -> None:
    """For distances, penalties and weights."""
    if not (math.isfinite(number) and 0 <= number <= limits.AMOUNT):
        raise ValidationError(_("Give a number from 0 to %(most)s."), params={"most": limits.AMOUNT})
