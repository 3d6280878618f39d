"""Columns that are built from others, or joined from another sheet."""
