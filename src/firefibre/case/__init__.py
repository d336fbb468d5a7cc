"""Reads and checks a case file, and runs it."""
