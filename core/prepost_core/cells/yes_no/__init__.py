"""Columns of two values, one of which is the event."""
