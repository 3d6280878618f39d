"""All of a person's visits together, by REML."""
