"""Checks against outside values that take too long for the tests."""
