"""Rows and values that were never observed: a finder for each kind, and what is then done about them."""
