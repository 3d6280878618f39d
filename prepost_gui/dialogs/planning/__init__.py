"""Parts of the planner."""
