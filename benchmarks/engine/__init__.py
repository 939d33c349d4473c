"""The engine against its targets: `python -m benchmarks.engine --help`."""
