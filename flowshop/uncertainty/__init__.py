"""Drawing simulated runs: durations, shared risks and the chances of weather."""
