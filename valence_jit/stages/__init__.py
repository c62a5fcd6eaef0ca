"""A file for each command: its usage, a function from table to table, and a short main."""
