"""The paper's filters: thresholds, matrices, tests of frames, votes and scores."""

from typing import Any

Section = dict[str, Any]  # what one stage has learned, as it is saved in a model
