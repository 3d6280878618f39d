"""Sample size, power and simulation, for a trial that has not yet been run."""
