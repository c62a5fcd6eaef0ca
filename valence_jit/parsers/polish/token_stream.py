"""A text while it is being cut into tokens: facts about each match and its neighbours."""

from dataclasses import dataclass

import numpy as np


@dataclass
class Stream:
    """The matches that are still taken for tokens."""

    facts: dict[str, np.ndarray]  # of each distinct match
    codes: np.ndarray  # of each one's distinct match
    paragraph: np.ndarray
    places: np.ndarray  # among all the matches

    def fact(self, name: str) -> np.ndarray:
        return self.facts[name].take(self.codes)

    def has_neighbour(self, tokens: np.ndarray, offset: int) -> np.ndarray:
        """For some tokens, whether their paragraph has one so far from them."""
        others = tokens + offset
        exists = (others >= 0) & (others < len(self.codes))
        return exists & (self.paragraph.take(others, mode="clip") == self.paragraph[tokens])

    def near(self, tokens: np.ndarray, name: str, offset: int = 0) -> np.ndarray:
        """A fact about some tokens, or about their neighbours in the same paragraph."""
        found = self.facts[name].take(self.codes.take(tokens + offset, mode="clip"))
        return found & self.has_neighbour(tokens, offset) if offset else found

    def mark(self, tokens: np.ndarray) -> np.ndarray:
        """For each token, whether it is one of these."""
        marks = np.zeros(len(self.codes), bool)
        marks[tokens] = True
        return marks

    def keep(self, wanted: np.ndarray) -> None:
        self.codes = self.codes[wanted]
        self.paragraph = self.paragraph[wanted]
        self.places = self.places[wanted]
