"""Which columns are one measure at different visits, by their values and their names together."""
