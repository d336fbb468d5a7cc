"""Fibre sections and their moment-curvature response."""
