"""The design checks of steel I-members and frames, as calculations to be read."""
