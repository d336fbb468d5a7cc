"""Thermal and stress-strain laws against temperature."""
