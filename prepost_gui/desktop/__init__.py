"""What the window needs of the system. It imports the standard library alone, so it works where Qt cannot load."""
