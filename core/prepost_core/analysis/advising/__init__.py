"""Warnings and advice about the data, the design and what the fits did."""
