"""Threads, processes, the JIT, spilling to disk and Dask. Nothing here knows any linguistics."""
