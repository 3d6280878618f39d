"""What a sheet's formulas are worth, where the file does not say or says only 0."""
