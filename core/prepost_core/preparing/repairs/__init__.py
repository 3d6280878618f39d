"""Gives every row its labels and its person."""
