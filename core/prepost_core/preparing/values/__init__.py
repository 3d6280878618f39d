"""Each person's outcome values, covariates and characteristics."""
