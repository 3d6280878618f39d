"""A crossover or paired trial with a row for each person, and columns for each treatment or period."""
