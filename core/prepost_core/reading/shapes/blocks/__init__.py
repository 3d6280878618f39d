"""A sheet that holds several tables: finding them, naming them, and how they belong together."""
