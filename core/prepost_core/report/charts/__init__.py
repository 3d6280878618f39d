"""An Analysis in figures."""
