"""A verb as a reader types it."""

import re
import unicodedata
from difflib import get_close_matches

import polars as pl

from valence_jit.errors import InputError
from valence_jit.tables import formulas, governors

SUGGESTIONS = 5  # for a verb that a table lacks


def _strip_diacritics(word: str) -> str:
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", word.lower())).replace("ł", "l")


def report_unknown(verb: str, verbs: pl.Series, holder: str = "the table") -> InputError:
    bare = {known: _strip_diacritics(governors.split_key(known)[0]) for known in verbs.unique(maintain_order=True)}
    spellings = get_close_matches(_strip_diacritics(verb), set(bare.values()), SUGGESTIONS)
    near = [known for spelling in spellings for known in bare if bare[known] == spelling]
    cure = f"did you mean {', '.join(near)}?" if near else "give an infinitive"
    if not verb.endswith(("ć", "c")) and not governors.has_nominals(verbs.to_frame("verb")):
        cure += (
            " A noun or an adjective needs extract --pos."
            if near
            else ", or for a noun or an adjective use extract --pos"
        )
    return InputError(f"{holder} has no verb {verb!r}; {cure}")


def read_verb(typed: str) -> tuple[str, bool]:
    """The verb as a table has it, and whether it was typed with się."""
    verb = " ".join(unicodedata.normalize("NFC", typed).split())
    bare = re.sub(" si[eę]$", "", verb)
    return pl.select(formulas.inert(pl.lit(bare))).item(), bare != verb
