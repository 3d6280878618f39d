"""The documents of the planner and the simulator."""
