"""How people write numbers, names and times."""
