"""Learn the parser's costs of interpretations (its stop list) and of prepositions, from a corpus and a treebank.

Usage:
  costs --treebank=FILE... --into=FOLDER TEXT...
"""

import math
import sys
from collections import Counter, defaultdict
from itertools import product
from pathlib import Path

import numpy as np
import polars as pl

from valence_jit import cli, options
from valence_jit.corpus.format import load, open_file
from valence_jit.corpus.formats import conllu, text
from valence_jit.languages.words import Words
from valence_jit.parser import analyser, tokens
from valence_jit.parser.grammar import CASES
from valence_jit.parser.interpreter import COSTS
from valence_jit.parser.tags import word_class
from valence_jit.stages.emselect import emselect
from valence_jit.tables import files, table

LEAST = 4  # uses of a form in the corpus that earn it a place in the table
_VERBAL = {"fin", "praet", "impt", "imps", "inf", "pcon", "pant", "cond", "bedzie", "ger", "pact", "ppas"}
_INFLECTED = {
    "subst": "noun",
    "depr": "noun",
    "adj": "adjective",
    "adjc": "adjective",
    "adja": "adjective",
    "adjp": "adjective",
}
_INFLECTED |= dict.fromkeys(_VERBAL, "verb")
_UNINFLECTED = {
    "qub",
    "part",
    "adv",
    "conj",
    "comp",
    "interj",
}  # the treebank and the analyser divide these differently


def _cells(tag: str) -> set[tuple[str, ...]]:
    """The cells of a paradigm that a tag covers, by class, number, case and person."""
    name, *fields = tag.replace("cond", "praet").split(":")
    kept = [f.split(".") for f in fields if set(f.split(".")) <= {"sg", "pl", "pri", "sec", "ter", *CASES}]
    return set(product([name], *kept[: 1 if name == "praet" else None]))


def _kind(name: str) -> str:
    return "uninflected" if name in _UNINFLECTED else name


def interpretations(forms: Counter[str], treebank: pl.DataFrame) -> pl.DataFrame:
    """-log2 P(interpretation | form), from the best one.

    EM selection estimates how common each lemma is from all its forms; the treebank says how common each cell of a
    paradigm is, and its counts for a form outweigh the estimate.
    """
    cells = Counter(cell for tag in treebank["tag"] for cell in _cells(tag))
    totals = Counter(_INFLECTED.get(word_class(tag)) for tag in treebank["tag"])
    tagged = Counter(
        (form.lower(), lemma.lower(), _kind(word_class(tag)))
        for form, lemma, tag in treebank.select("form", "lemma", "tag").rows()
    )

    def share(tag: str) -> float:
        part, covered = _INFLECTED.get(word_class(tag)), _cells(tag)
        if word_class(tag) in ("brev", "frag", "pacta", "numcomp", "romandig") or (part == "noun" and len(covered) > 6):
            return 0.01  # a word that does not inflect would explain any count
        if not part:
            return 1.0
        rarer = 0.1 if word_class(tag) == "cond" or (word_class(tag) == "praet" and ":ter" not in tag) else 1
        return rarer * (sum(cells[cell] for cell in covered) + 0.5) / max(totals[part], 1)

    words = pl.DataFrame(sorted(forms.items()), ["word", "count"], orient="row").with_columns(id=pl.int_range(pl.len()))
    found = analyser.interpretations(words.select("id", "word")).join(words, on="id", maintain_order="right_left")
    tags = found["tag"].unique()
    found = found.rename({"word": "form"}).with_columns(
        pl.col("tag").replace_strict(tags, list(map(word_class, tags))).alias("class"),
        share=pl.col("tag").replace_strict(tags, list(map(share, tags))) / (1 + 15 * pl.col("unusual")),
    )
    found = found.with_columns(part=pl.col("class").replace(_INFLECTED))
    found = found.group_by("form", "count", "lemma", "part", "class", maintain_order=True).agg(pl.max("share"))
    lemmas = found.group_by("form", "count", "lemma", "part", maintain_order=True).agg(weight=pl.sum("share"))
    chosen = emselect(lemmas, group="form", item=("lemma", "part"), keep_all=True, iterations=6).drop("count")
    found = found.join(chosen, on=["form", "lemma", "part"], maintain_order="left").filter(pl.col("count") >= LEAST)
    seen = [
        tagged[form, lemma.lower(), _kind(name)]
        for form, lemma, name in found.select("form", "lemma", "class").iter_rows()
    ]
    estimate = pl.col("prob") * pl.col("share") / pl.col("share").sum().over("form", "lemma", "part")
    found = found.with_columns(mass=pl.Series(seen) + estimate + 1e-9)
    cost = (pl.col("mass").max().over("form") / pl.col("mass")).log(2).round().clip(0, COSTS.stopped).cast(pl.Int64)
    return found.select("form", "lemma", "class", cost=cost).filter(pl.col("cost") > 0).sort("form", "lemma", "class")


def prepositions(treebanks: list[Words]) -> pl.DataFrame:
    """For a preposition and case: its cost among that preposition's cases, and the cost of hanging it on a noun.

    The second is the log odds that the phrase belongs to a verb, where it directly follows a noun.
    """
    uses: dict[str, Counter[str]] = defaultdict(Counter)
    heads: Counter[tuple[str, str, bool]] = Counter()
    for w in treebanks:
        noun = w.pos("NOUN")
        for i in np.flatnonzero(w.relation("case") & w.tag.where(lambda tag: word_class(tag) == "prep")).tolist():
            lemma, case, above = w.lemmas[i], w.rows["tag"][i].split(":")[1], w.head[w.head[i]]
            uses[lemma][case] += 1
            if above >= 0 and noun[i - 1] and w.sentence[i - 1] == w.sentence[i]:
                heads[lemma, case, bool(noun[above])] += 1
    rows = [
        (
            lemma,
            case,
            round(math.log2((max(cases.values()) + 1) / (count + 1)) / 2, 1),
            round(math.log2((heads[lemma, case, False] + 2) / (heads[lemma, case, True] + 1)), 1),
        )
        for lemma, cases in uses.items()
        for case, count in cases.items()
    ]
    return pl.DataFrame(sorted(rows), ["lemma", "case", "cost", "attach"], orient="row")


def main() -> None:
    given = options.read(__doc__, sys.argv[1:])
    treebanks = [conllu.read(b"".join(files.blocks(path)), str(path)) for path in files.sources(given["--treebank"])]
    forms: Counter[str] = Counter()
    for path in files.sources(given["TEXT"]):
        kind, blocks = open_file(path)
        for paragraphs in text.paragraphs(load(kind).read(blocks, str(path))):
            found = tokens.tokenise(paragraphs["text"])
            uses = zip(found.types, np.bincount(found.numbers).tolist(), strict=True)
            forms.update({form: count for form, count in uses if form.isalpha() and form.islower()})
    words = pl.concat(treebank.rows[:-1] for treebank in treebanks)
    table.write(interpretations(forms, words), Path(given["--into"], "interpretations.tsv"))
    table.write(prepositions(treebanks), Path(given["--into"], "prepositions.tsv"))


if __name__ == "__main__":
    sys.exit(cli.guarded("costs", main))
