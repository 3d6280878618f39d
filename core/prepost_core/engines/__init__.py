"""Arrays in, arrays out, and no words. Those that the simulator shares take leading axes as a batch of trials."""
