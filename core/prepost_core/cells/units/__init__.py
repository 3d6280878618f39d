"""Units of measurement, and the columns that hold them."""
