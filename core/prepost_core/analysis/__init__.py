"""Trial + Plan -> Analysis."""
