"""The arithmetic of the ranking."""
