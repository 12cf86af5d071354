"""The holidays of a country or a region, from the `holidays` library. It is slow to load, so only these load it."""

from dataclasses import replace
from datetime import timedelta
from functools import cache
from typing import Any

from babel import Locale
from babel.core import get_global

from allocation.formats.calendar import Calendar, Holiday
from allocation.formats.holiday_lists import Candidate, HolidayList, term_days
from solvers.text import gettext as _

_ALSO_OFFERED = ("optional", "government", "school", "bank")


@cache
def _regions_by_country() -> dict[str, list[str]]:
    import holidays

    return holidays.list_supported_countries(include_aliases=False)


def countries(language: str) -> dict[str, str]:
    """Names by code. `language` is as in "pt"."""
    names = Locale(language).territories
    return {code: names.get(code, code) for code in _regions_by_country()}


def regions(country: str) -> dict[str, str]:
    """Names by code."""
    aliases = _list_of(country).get_subdivision_aliases()
    return {code: max(aliases.get(code) or [code], key=len) for code in _regions_by_country()[country]}


def country_of(time_zone: str) -> str:
    """Or nothing, for a zone such as UTC."""
    code = get_global("zone_territories").get(get_global("zone_aliases").get(time_zone, time_zone), "")
    return code if code in _regions_by_country() else ""


def national_holidays(country: str, region: str, calendar: Calendar, language: str) -> HolidayList:
    """Those that not everybody keeps, such as Carnival in Brazil, are offered but not as likely."""
    first, last = term_days(calendar)
    known = _list_of(country)
    spoken = [one for one in known.supported_languages if one.startswith(language)]
    options = {
        "subdiv": region or None,
        "years": range(first.year, last.year + 1),
        "language": known.default_language if known.default_language in spoken or not spoken else spoken[0],
    }
    days: dict[Any, tuple[str, bool]] = {}
    for category in (known.default_category, *(one for one in _ALSO_OFFERED if one in known.supported_categories)):
        for day, name in _list_of(country, categories=(category,), **options).items():
            days.setdefault(day, (name, category == known.default_category))
    found: list[Candidate] = []
    for day, (name, is_public) in sorted(days.items()):
        earlier = found[-1].holiday if found and found[-1].likely == is_public else None
        if earlier and (earlier.name, earlier.last) == (name, day - timedelta(1)):
            found[-1] = replace(found[-1], holiday=replace(earlier, last=day))
        else:
            found.append(Candidate(Holiday(day, day, name), is_public, "" if is_public else _("Not kept everywhere")))
    return HolidayList([one for one in found if first <= one.holiday.last and one.holiday.first <= last])


def _list_of(country: str, **options: Any) -> Any:
    import holidays

    return holidays.country_holidays(country, **options)
