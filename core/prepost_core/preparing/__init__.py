"""Table + column roles -> Trial: validated arrays, and who was left out and why."""
