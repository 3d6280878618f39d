"""Sentences on the analyses that protocols name."""
