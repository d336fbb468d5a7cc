"""Fires, exposure and the heat solver. Times are in seconds and temperatures in C."""
