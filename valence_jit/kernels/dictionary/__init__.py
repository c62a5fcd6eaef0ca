"""The arithmetic of the filters and of the ranking."""
