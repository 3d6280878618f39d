"""The R script that reproduces the results."""
