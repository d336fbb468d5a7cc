"""Methods for slender columns."""
