"""An Analysis in tables."""
