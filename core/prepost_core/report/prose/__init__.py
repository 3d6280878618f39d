"""An Analysis in sentences."""
