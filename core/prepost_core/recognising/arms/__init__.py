"""The evidence for a column as the arms, beyond its name."""
