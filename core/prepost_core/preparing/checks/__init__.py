"""Warnings about choices that the data speak against. None stops the analysis."""
