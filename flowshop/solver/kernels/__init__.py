"""Compiled loops. Only this package holds numba code, so one hash of it keys the cache."""
