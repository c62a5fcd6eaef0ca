"""Phrases, readings and their spelling: the chart and the search, which know no word and no rule."""
