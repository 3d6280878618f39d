"""What a kind of model writes its R code with."""
