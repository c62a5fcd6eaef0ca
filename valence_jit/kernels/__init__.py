"""Numba only: arrays in and out. Import a kernel inside the function that needs it, as Numba is slow to load."""
