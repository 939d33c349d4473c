"""What the `holidays` package knows of a country's working days. It is imported late, being slow."""

import statistics
import threading
import warnings
from datetime import date, timedelta
from functools import lru_cache
from typing import Any, NamedTuple

YEARS = range(1900, 2101)  # The package knows of no later year.
_MAKE_UP_YEARS = range(2015, 2050)  # Searched for the last year in which make-up days are known.
_WIDE_DIFFERENCE = 3  # With this many more days off a year in a typical region, national ones are too few.
_CATCHING = threading.Lock()  # Python keeps one list of caught warnings for all threads.


class Year(NamedTuple):
    holidays: tuple[date, ...]
    weekends: tuple[date, ...]  # Some countries have moved theirs.
    make_up_days: tuple[date, ...]  # Weekend days that are worked by decree.
    remarks: tuple[str, ...]  # The package's own warnings.


class Country(NamedTuple):
    years: range  # Those with data.
    weekend: frozenset[int]  # In the latest year known; 0 is Monday.
    last_make_up_year: int | None


def knows_country(country: str) -> bool:
    import holidays

    code, dash, region = country.upper().partition("-")
    if dash:
        return region in holidays.list_supported_countries().get(code, ())
    return code in holidays.registry.EntityLoader.get_country_codes()


def _load(country: str, year: int | range) -> tuple[Any, tuple[str, ...]]:
    import holidays

    code, _, region = country.upper().partition("-")
    with _CATCHING, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        # `de_facto` days, such as Sweden's Midsummer Eve, are no public holidays, but nobody works.
        categories = {"public", "de_facto"} & set(holidays.country_holidays(code).supported_categories)
        found = holidays.country_holidays(
            code,
            subdiv=region or None,
            years=year,
            expand=False,
            categories=categories if "de_facto" in categories else None,
        )
    return found, tuple(str(each.message) for each in caught if each.category is UserWarning)


@lru_cache(maxsize=1024)
def year_in(country: str, year: int) -> Year:
    found, remarks = _load(country, year)
    days = [date(year, 1, 1) + timedelta(day) for day in range(date(year, 12, 31).timetuple().tm_yday)]
    make_up_days = tuple(day for day in found.weekend_workdays if day.year == year)
    return Year(tuple(found), tuple(filter(found.is_weekend, days)), make_up_days, remarks)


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
    further = [
        len(set(_load(region, year)[0]) - set(national)) for region in regions if knows_country(region)
    ]
    return regions if further and statistics.median(further) >= _WIDE_DIFFERENCE else ()
