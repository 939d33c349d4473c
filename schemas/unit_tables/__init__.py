"""A planner's table, with a row for each unit or for each operation, as stages and units."""
