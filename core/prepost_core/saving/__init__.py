"""Putting bytes on the disk so that nothing is lost."""
