"""What names and values suggest: arms, measures, layouts and clusters."""
