"""The estimators. Those that the simulator shares take any leading axes as a batch of trials."""
