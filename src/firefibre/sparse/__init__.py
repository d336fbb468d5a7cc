"""The sparse direct solver that heat and mechanics share."""
