"""Formulas of EN 1993 on plain numbers. They import nothing else of `mechanics`, so every model may use them."""
