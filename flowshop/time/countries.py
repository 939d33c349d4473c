"""What the `holidays` package knows of a country's working days. It is imported late, being slow."""

import statistics
import threading
import warnings
from collections.abc import Set
from datetime import date, timedelta
from functools import lru_cache
from typing import Any, NamedTuple

YEARS = range(1900, 2101)  # The package knows of no later year.
_MAKE_UP_YEARS = range(2015, 2050)  # Searched for the last year in which make-up days are known.
_WIDE_DIFFERENCE = 3  # With this many more days off a year in a typical region, national ones are too few.
# `de_facto` days, such as Sweden's Midsummer Eve, are no public holidays, but nobody works.
_DAYS_OFF = frozenset({"public", "de_facto"})
_CATCHING = threading.Lock()  # Python keeps one list of caught warnings for all threads.


class Year(NamedTuple):
    holidays: tuple[date, ...]
    weekends: tuple[date, ...]  # Some countries have moved theirs.
    make_up_days: tuple[date, ...]  # Weekend days that are worked by decree.
    remarks: tuple[str, ...]  # The package's own warnings.
    estimated: dict[date, str]  # The names of holidays whose dates are not yet announced.


class Country(NamedTuple):
    years: range  # Those with data.
    weekend: frozenset[int]  # In the latest year known; 0 is Monday.
    last_make_up_year: int | None


def code_and_region(country: str) -> tuple[str, str | None]:
    """As the package spells them. Most of its regions are in capitals, but not all: DE-BY, DE-Augsburg."""
    import holidays

    code, dash, region = country.upper().partition("-")
    if not dash:
        return code, None
    regions = holidays.list_supported_countries().get(code, ())
    return code, next((name for name in regions if name.upper() == region), region)


def knows_country(country: str) -> bool:
    import holidays

    code, region = code_and_region(country)
    if region is not None:
        return region in holidays.list_supported_countries().get(code, ())
    return code in holidays.registry.EntityLoader.get_country_codes()


def _load(country: str, year: int | range, categories: Set[str] = _DAYS_OFF) -> tuple[Any, tuple[str, ...]]:
    """If the country has none of the `categories`, the package gives its public holidays."""
    import holidays

    code, region = code_and_region(country)
    with _CATCHING, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = holidays.country_holidays(
            code,
            subdiv=region,
            years=year,
            expand=False,
            language="en_US",
            categories=categories & set(holidays.country_holidays(code).supported_categories),
        )
    return found, tuple(str(each.message) for each in caught if each.category is UserWarning)


@lru_cache(maxsize=1024)
def year_in(country: str, year: int) -> Year:
    found, remarks = _load(country, year)
    days = [date(year, 1, 1) + timedelta(day) for day in range(date(year, 12, 31).timetuple().tm_yday)]
    make_up_days = tuple(day for day in found.weekend_workdays if day.year == year)
    # The package marks an estimate only in the holiday's name.
    estimated = {day: name for day, name in found.items() if "estimated" in name}
    return Year(tuple(found), tuple(filter(found.is_weekend, days)), make_up_days, remarks, estimated)


@lru_cache(maxsize=1024)
def half_days_in(country: str, year: int) -> dict[date, str]:
    """The names of the days on which work ends early."""
    found, _ = _load(country, year, {"half_day"})
    return dict(found) if "half_day" in found.categories else {}


@lru_cache(maxsize=256)
def facts_of(country: str) -> Country:
    found, _ = _load(country, _MAKE_UP_YEARS)
    years = range(max(found.start_year, YEARS.start), min(found.end_year + 1, YEARS.stop))
    weekend = frozenset(day.weekday() for day in year_in(country, YEARS[-1]).weekends)
    return Country(years, weekend, max((day.year for day in found.weekend_workdays), default=None))


@lru_cache(maxsize=256)
def differing_regions(country: str, year: int) -> tuple[str, ...]:
    """The country's regions, if it names none and the national holidays are too few for most of them."""
    national, _ = _load(country, year)
    regions = () if "-" in country else tuple(f"{country.upper()}-{name}" for name in national.subdivisions)
    further = [len(set(_load(region, year)[0]) - set(national)) for region in regions]
    return regions if further and statistics.median(further) >= _WIDE_DIFFERENCE else ()
