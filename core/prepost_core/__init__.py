"""Analysis of two-arm randomized trials measured before and after treatment."""
