"""From counts to a dictionary: thresholds, matrices, tests of frames, votes, scores and the ranking."""
