"""Resistance of sections and members. Forces are in N and compression is positive."""
