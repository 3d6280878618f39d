"""A file's bytes -> grids of cells."""
