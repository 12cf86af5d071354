"""A place on the globe, as people copy it from a map."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from allocation.formats.errors import Unreadable, quoted
from solvers.text import gettext as _

_DECIMALS = 6  # A tenth of a metre.
_EARTH_RADIUS = 6_371_000
_INHABITED = (-60, 80)
_FIGURE = r"[0-9]{1,3}(?:[.,][0-9]+)?"
_ANGLE = re.compile(
    rf"(?P<before>[NSEWLO])? ?(?P<sign>[-+])? ?(?P<degrees>{_FIGURE})"
    rf"(?: ?°(?: ?(?P<minutes>{_FIGURE}) ?'(?: ?(?P<seconds>{_FIGURE}) ?(?:\"|''))?)?)? ?(?P<after>[NSEWLO])?"
)
_PLAIN_MARKS = str.maketrans("−–º˚′’″”()[]", "--°°''\"\"    ")
_OF_LATITUDE, _OF_LONGITUDE, _NEGATIVE = "NS", "EWLO", "SWO"  # L and O are leste and oeste.
_LONGEST = 100


class Position(NamedTuple):
    """In degrees, north and east being positive."""

    latitude: float
    longitude: float

    def __str__(self) -> str:
        return ", ".join(f"{degrees:.{_DECIMALS}f}".rstrip("0").rstrip(".") for degrees in self)

    @property
    def swapped(self) -> "Position":
        return Position(self.longitude, self.latitude)


def position_at(latitude: float, longitude: float) -> Position:
    """Refuses what can be no building's."""
    position = Position(round(latitude, _DECIMALS) + 0.0, round(longitude, _DECIMALS) + 0.0)
    if _could_be_built_on(position):
        return position
    if _could_be_built_on(position.swapped):
        message = _("no campus lies at %(given)s. The latitude comes first: is it %(meant)s?")
        raise Unreadable(message % {"given": position, "meant": position.swapped})
    message = _("no campus lies at %(given)s. Give the latitude and the longitude in degrees, as in 42.3709, -72.5170.")
    raise Unreadable(message % {"given": position})


def _could_be_built_on(position: Position) -> bool:
    """0, 0 is at sea, and is what many systems store for "unknown"."""
    return _INHABITED[0] <= position.latitude <= _INHABITED[1] and abs(position.longitude) <= 180 and any(position)


def read_position(text: str) -> Position:
    """`42.37, -72.52`, `42,37; -72,52`, `42.37° N 72.52° W` or `42°22'12"N 72°31'12"W`."""
    plain = _plain(text)
    cuts = re.finditer(r" ?[,;/] ?| ", plain) if len(plain) <= _LONGEST else ()
    readings = {_pair(plain[: cut.start()], plain[cut.end() :]) for cut in cuts}
    if len(found := [one for one in readings if one]) != 1 or re.fullmatch(r"-?[0-9]+,[0-9]+", plain):
        raise _unreadable(text)
    return position_at(*found[0])


def read_degrees(latitude: str, longitude: str) -> Position:
    """From a cell for each."""
    if not (found := _pair(_plain(latitude), _plain(longitude))):
        raise _unreadable(f"{latitude}; {longitude}")
    return position_at(*found)


def _plain(text: str) -> str:
    return " ".join(text.translate(_PLAIN_MARKS).upper().split())


def _unreadable(text: str) -> Unreadable:
    message = _("cannot read %(value)s. Give the latitude and the longitude in degrees, as in 42.3709, -72.5170.")
    return Unreadable(message % {"value": quoted(text)})


def _pair(first: str, second: str) -> tuple[float, float] | None:
    """The latitude comes first, unless letters say otherwise."""
    one, other = _angle(first), _angle(second)
    if one is None or other is None:
        return None
    for (latitude, north), (longitude, east) in ((one, other), (other, one)):
        if north in _OF_LATITUDE and east in _OF_LONGITUDE:
            return latitude, longitude
    return None


def _angle(text: str) -> tuple[float, str] | None:
    """The degrees with their sign, and the letter of the hemisphere, if there is one."""
    found = _ANGLE.fullmatch(text)
    if not found or sum(bool(found[part]) for part in ("before", "sign", "after")) > 1:
        return None
    degrees, minutes, seconds = (
        float((found[part] or "0").replace(",", ".")) for part in ("degrees", "minutes", "seconds")
    )
    if minutes >= 60 or seconds > 60:
        return None
    letter = found["before"] or found["after"] or ""
    is_negative = letter in _NEGATIVE if letter else found["sign"] == "-"
    return (degrees + minutes / 60 + seconds / 3600) * (-1 if is_negative else 1), letter


def metres_between(origins: Sequence[Position], targets: Sequence[Position]) -> NDArray[np.float64]:
    """In a straight line, with a row for each origin."""
    north, east = np.radians(np.reshape(origins, (-1, 2))).T[:, :, None]
    other_north, other_east = np.radians(np.reshape(targets, (-1, 2))).T
    across = np.cos(north) * np.cos(other_north) * np.sin((east - other_east) / 2) ** 2
    haversine = np.sin((north - other_north) / 2) ** 2 + across
    return np.asarray(2 * _EARTH_RADIUS * np.arcsin(np.sqrt(haversine.clip(0, 1))))
