"""Rank statistics of two arms."""
