"""The values that pass between the steps. All are immutable."""
