"""Least squares, or a random intercept, at each visit by itself."""
