"""A file for each method, which declares all that differs about it."""
