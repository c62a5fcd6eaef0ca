"""Learn whether each noun is a person, a place, a time, a manner, a thing or abstract, from the slots that it fills."""

import tomllib
from pathlib import Path

import numpy as np
import polars as pl
from scipy.sparse import csr_array, diags_array, hstack

from valence_jit.languages import polish
from valence_jit.tables import numbering

SEEDS = {
    name: words.split()
    for name, words in tomllib.loads(Path(__file__).with_name("noun_seeds.toml").read_text("utf-8")).items()
}
FEWEST = 4  # uses of a noun that is listed
RIDGE = 0.5
LEAST = 0.25  # score of a class that is listed
LEAST_ADVERBIAL = 0.45  # the same for times and manners, whose phrases an entry leaves out
SMOOTHING = 0.75  # the power of a context's count in PMI


def _weigh(nouns: np.ndarray, contexts: pl.Series) -> csr_array:
    """Nouns by contexts: positive PMI, as unit vectors."""
    counts = csr_array((np.ones(len(nouns)), (nouns, numbering.codes(contexts)[0]))).tocoo()
    shares = counts.sum(0) ** SMOOTHING / (counts.sum(0) ** SMOOTHING).sum()
    lifts = counts.data / counts.sum(1)[counts.row] / shares[counts.col]
    weights = csr_array((np.log(lifts).clip(0) * counts.data / (counts.data + 1), counts.coords), counts.shape)
    return diags_array(1 / (np.sqrt(weights.power(2).sum(1)) + 1e-9)) @ weights


def learn(uses: pl.DataFrame) -> pl.DataFrame:
    """`lemma class`, by ridge regression from the seeds. `uses` has the `argument`, `head` and `verb` of phrases."""
    head, argument = pl.col("head"), pl.col("argument")
    is_noun = argument.str.contains("np") & head.str.contains(r"^\p{L}+$") & ~head.is_in(polish.LANGUAGE.pronouns)
    uses = uses.filter(is_noun).filter(pl.len().over("head") >= FEWEST).sort("head")
    seeds = pl.DataFrame([(lemma, name) for name in SEEDS for lemma in SEEDS[name]], ["lemma", "class"], orient="row")
    nouns, lemmas = numbering.codes(uses["head"])
    known = seeds.join(lemmas.to_frame("lemma").with_row_index("row"), on="lemma", maintain_order="left")
    if known.is_empty():
        return seeds.sort("lemma")
    spelling = head.str.tail(3) + head.str.contains(r"^\p{Lu}").cast(pl.String)
    slots, arguments, endings = uses.select(slot=pl.col("verb") + argument, argument=argument, ending=spelling)
    vectors = hstack([_weigh(nouns, slots), _weigh(nouns, arguments) / 2, _weigh(nouns, endings) / 4], "csr")
    likeness = (vectors @ vectors[known["row"].to_numpy()].T).toarray()
    truth = known["class"].to_numpy()[:, None] == np.array(list(SEEDS))
    scores = likeness @ np.linalg.solve(likeness[known["row"]] + RIDGE * np.eye(known.height), truth)
    scores *= scores >= [LEAST_ADVERBIAL if name in ("time", "manner") else LEAST for name in SEEDS]
    guessed = pl.DataFrame({"lemma": lemmas, "class": pl.Series(list(SEEDS)).gather(scores.argmax(1))})
    guessed = guessed.filter(scores.any(1))
    return pl.concat([seeds, guessed]).unique("lemma", keep="first").sort("lemma")
