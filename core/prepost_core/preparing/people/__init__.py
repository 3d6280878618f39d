"""Who is in the trial, in which arm and cluster, and who is left out."""
