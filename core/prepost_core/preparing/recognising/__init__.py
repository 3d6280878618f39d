"""Finds arms, measures, layouts and clusters in a table."""
