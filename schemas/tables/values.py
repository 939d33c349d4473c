"""Cells to numbers and dates, in the one style that the whole file shows or the user names."""

from collections.abc import Sequence
from datetime import date

from schemas.tables import dates, numbers
from schemas.tables.cells import held
from schemas.tables.grid import Cell, Place, Report
from schemas.tables.options import DATE_ORDERS, ImportOptions


class NumberReader:
    def __init__(self, cells: Sequence[Cell], options: ImportOptions, report: Report):
        self._report = report
        self._stated = options.decimal
        self._mark = options.decimal or numbers.shown_decimal_mark(cells)
        self._asked = False
        if self._mark:
            report.reading["decimal"] = self._mark

    def unmistakable(self, text: str) -> float | None:
        """A number that raises no question, so that the caller need not describe its place."""
        found = numbers.readings(text, money=False)
        if len(values := set(found.values())) != 1 or (self._stated and self._stated not in found):
            return None
        return int(value) if (value := values.pop()).is_integer() else value

    def read(self, cell: Cell, name: str, place: str, *, money: bool = False) -> float | None:
        """`name` is the cell's, such as C5, and `place` describes it. None: a fault was reported."""
        if isinstance(cell, int | float):
            return cell
        found = numbers.readings(cell, money=money) if isinstance(cell, str) else {}
        if self._stated:
            found = {mark: value for mark, value in found.items() if mark == self._stated}
        if not found:
            expected = f"a number with a decimal {self._stated}" if self._stated else "a number"
            hint = " Spreadsheets turn entries such as 7.5 into dates." if isinstance(cell, date) else ""
            self._report.fault(
                "wrong_type", f"/cells/{name}", f"{place} holds {held(cell)}, not {expected}.{hint}"
            )
            return None
        if len(set(found.values())) > 1 and not self._settle(str(cell), found, name, place):
            return None
        value = found.get(self._mark or "") or next(iter(found.values()))
        return int(value) if value.is_integer() else value

    def _settle(self, text: str, found: dict[str, float], name: str, place: str) -> bool:
        """Whether 1,234 or 1.234 can be read. One question settles the whole file, so it is asked once."""
        if self._mark:
            return True
        if "," not in text and self._report.reading.get("delimiter") == "comma":
            message = (
                f"{place} holds {text}, which was read with a decimal point."
                f" If it is {found['comma']:g}, give decimal=comma."
            )
            if not self._asked:
                self._report.warn("assumed_decimal", f"/cells/{name}", message)
            self._asked = True
            return True
        message = (
            f"{place} holds {text}, and the other numbers do not show which mark is the decimal one."
            f" Give decimal=point for {found['point']:g}, or decimal=comma for {found['comma']:g}."
        )
        self._report.ask("ambiguous_number", f"/cells/{name}", message)
        return False


class DateReader:
    def __init__(self, cells: Sequence[Cell], options: ImportOptions, report: Report):
        self._report = report
        self._year = int(options.start_date[:4]) if options.start_date and not options.date_order else None
        found = [each for cell in cells if (each := dates.readings(cell, self._year))]
        telling = [each for each in found if len(each) < len(DATE_ORDERS) or len(set(each.values())) > 1]
        self._orders = [order for order in DATE_ORDERS if all(order in each for each in telling)]
        if options.date_order:
            self._orders = [options.date_order]
        elif "dmy" in self._orders and sum(map(dates.is_dotted, cells)) == len(telling):
            self._orders = ["dmy"]
        if telling and len(self._orders) == 1:
            report.reading["date_order"] = self._orders[0]

    def read(self, cell: Cell, name: str, place: str) -> date | None:
        """None means that a fault was reported."""
        if compact := dates.compact_date(cell):
            return compact
        found = dates.readings(cell, self._year)
        # If the dates contradict each other, no order is left, and only those that show theirs are safe.
        fitting = {order: day for order, day in found.items() if order in (self._orders or DATE_ORDERS)}
        if not fitting:
            expected = f"a date in the order {self._orders[0]}" if found else "a real date such as 2027-03-01"
            message = f"{place} holds {held(cell)}, not {expected}. Its column holds dates."
            self._report.fault("invalid_date", f"/cells/{name}", message)
        elif len(set(fitting.values())) == 1 and (self._orders or len(fitting) == len(DATE_ORDERS)):
            return next(iter(fitting.values()))
        else:
            cause = "no other date shows" if self._orders else "the other dates disagree on"
            choices = ", or ".join(f"date_order={order} for {day}" for order, day in fitting.items())
            message = f"{place} holds {held(cell)}, and {cause} the order of day and month. Give {choices}."
            self._report.ask("ambiguous_date", f"/cells/{name}", message)
        return None

    def add_time(self, cell: Cell, day: date, place: Place) -> date | None:
        """`day` with the time that the cell gives, if any. None means that a fault was reported."""
        if (moment := dates.with_time_of_day(cell, day)) is None:
            self._report.fault_at("invalid_date", place, f"holds {held(cell)}, which is no real time of day.")
        return moment
