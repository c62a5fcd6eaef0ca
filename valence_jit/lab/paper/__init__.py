"""The experiments and the report of `make paper`."""
