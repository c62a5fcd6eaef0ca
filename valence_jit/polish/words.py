"""What the grammar knows about particular words."""

import tomllib
from pathlib import Path

INITIAL = "^"  # marks a token whose capital only its place in the sentence explains
WORDS = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
