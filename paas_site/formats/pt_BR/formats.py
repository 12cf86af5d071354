from django.utils.translation import gettext_noop

# Months take no capital in Portuguese.
DATE_FORMAT = "j b Y"
MONTH_DAY_FORMAT = "j b"
DATETIME_FORMAT = SHORT_DATETIME_FORMAT = "j b Y, H:i"

# Django's own translation lacks the accent, and ours comes first.
gettext_noop("Sat")
