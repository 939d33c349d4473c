"""Judging an order on runs that the search never saw."""
