"""A column's summary, tables and words."""
