"""Numerical methods that know nothing of structures."""
