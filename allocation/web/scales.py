"""A stylesheet of numbers. The content security policy forbids inline styles, so pages place things by class."""

from django.http import HttpRequest, HttpResponse
from django.views.decorators.cache import cache_control
from django.views.decorators.gzip import gzip_page

from allocation.domain.timetables.grid import MOST_LANES
from allocation.web.blocks import HOUR_WIDTHS
from solvers.times import MINUTES_PER_DAY

# start and end of a block; first and last minute shown; its lane and the number of lanes; a percentage; an hour's width
_RANGES = {"s": MINUTES_PER_DAY, "e": MINUTES_PER_DAY, "a": MINUTES_PER_DAY, "z": MINUTES_PER_DAY}
_RANGES |= {"l": MOST_LANES, "n": MOST_LANES, "p": 100, "w": HOUR_WIDTHS[-1]}
_CSS = "".join(f".{name}{value}{{--{name}:{value}}}" for name, most in _RANGES.items() for value in range(most + 1))


@cache_control(public=True, max_age=24 * 3600)
@gzip_page
def stylesheet(request: HttpRequest) -> HttpResponse:
    return HttpResponse(_CSS, content_type="text/css")
