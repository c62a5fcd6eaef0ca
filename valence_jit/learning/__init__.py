"""Boosted trees, which the parser, the confidence of clauses and the ranking all use. It knows no linguistics."""

from typing import Any

Section = dict[str, Any]  # what one stage has learned, as it is saved in a model
