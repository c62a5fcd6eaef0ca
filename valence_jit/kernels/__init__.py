"""Numba machinery with no linguistics in it: arrays in, arrays out.

Import a kernel inside the function that needs it, as Numba is slow to load.
"""
