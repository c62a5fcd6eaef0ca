"""The paper's filters: thresholds, matrices, tests of frames, votes and scores."""
