"""What is open, and the background work on it. No widget lives here."""
