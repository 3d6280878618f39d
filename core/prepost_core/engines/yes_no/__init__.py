"""Events and people: score tests of two proportions, and the logistic model."""
