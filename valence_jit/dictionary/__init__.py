"""From counts to a dictionary: thresholds, matrices, tests of frames, votes, scores and the ranking."""

from typing import Any

Section = dict[str, Any]  # what one stage has learned, as it is saved in a model
