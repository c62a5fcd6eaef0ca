"""The rules of Polish that run compiled: pieces, clauses, verbs, and what each verb may take.

Numba compiles them, so they work on records and arrays. With NUMBA_DISABLE_JIT=1 they are plain Python.
"""
