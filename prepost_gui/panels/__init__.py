"""The options on the left of the window."""
