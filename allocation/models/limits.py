"""The sizes that the database holds."""

import math

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from solvers.cost import MAX_WEIGHT

CODE_LENGTH = 200
TEXT_LENGTH = 500
MAX_SEATS = 1_000_000
MAX_WEEK = 200


def validate_amount(number: float) -> None:
    """For distances, penalties and weights."""
    if not (math.isfinite(number) and 0 <= number <= MAX_WEIGHT):
        raise ValidationError(_("Give a number from 0 to %(most)s."), params={"most": MAX_WEIGHT})
