"""Checks that an installed copy works."""
