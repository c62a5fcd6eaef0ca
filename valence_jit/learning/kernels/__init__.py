"""The compiled part of the trees."""
