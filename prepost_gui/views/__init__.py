"""What the right of the window shows."""
