"""Everything the user decides. Nothing heavy is imported: the window is built before NumPy and pandas load."""
