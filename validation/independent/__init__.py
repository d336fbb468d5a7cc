"""A second calculation of a column, by other methods, that imports nothing from firefibre."""
