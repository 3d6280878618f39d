"""What is added to the primary fit: margins, Holm, sensitivity, subgroups and the effect in SDs."""
