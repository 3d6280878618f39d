"""The distribution of the largest |t| in a family of comparisons."""
