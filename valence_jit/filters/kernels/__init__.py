"""The arithmetic of the filters."""
