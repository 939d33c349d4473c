"""Calendars and clocks: from dates, shifts and holidays to working time."""
