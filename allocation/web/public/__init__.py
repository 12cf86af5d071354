"""The published timetable, for students and staff. Until it is opened, only the term's people can see it."""

from allocation.web.public.feeds import calendar
from allocation.web.public.pages import index, room_changes, timetable_page
from allocation.web.public.serving import PublicView
from allocation.web.public.today import today_page

__all__ = ["PublicView", "calendar", "index", "room_changes", "timetable_page", "today_page"]
