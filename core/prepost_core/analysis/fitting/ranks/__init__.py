"""The rank methods."""
