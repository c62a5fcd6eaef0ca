"""Compiled work on hashes and strings. Import a kernel inside the function that needs it: Numba is slow to load."""
