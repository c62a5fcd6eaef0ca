"""Learn the tables of the Polish parser from treebanks, tagged words and raw text. `make model` runs it."""
