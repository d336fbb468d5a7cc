"""Shapes, the profile catalogue and meshing. Lengths are in metres and points are [y, z]."""
