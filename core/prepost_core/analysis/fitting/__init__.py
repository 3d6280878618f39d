"""Fits the model that a method declares, and records what was done."""
