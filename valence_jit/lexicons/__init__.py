"""The notations of published dictionaries."""
