"""The HTTP API, the planner page and the command line."""
