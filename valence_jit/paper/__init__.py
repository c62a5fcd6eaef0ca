"""What the Makefile runs besides the stages: downloads, the parser's learned costs, experiments and the report."""
