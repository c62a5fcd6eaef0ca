"""Learn the parser's tables: its stop list, the affinities and kinds of heads, the costs of cues, and confidence.

Usage:
  training --tagged=PATH --universal=FILE... [--skladnica=PATH] [--reported=FILE...] [--hold-out] --into=FOLDER TEXT...

Options:
  --tagged=PATH     The tagged words of the National Corpus of Polish: a file or a folder.
  --universal=FILE  A treebank in UD to train on.
  --skladnica=PATH  Składnica's trees to train on, in CoNLL-X: a file or a folder.
  --reported=FILE   A treebank in UD that only reports. Its sentences are left out of all the other data.
  --hold-out        Leave out a sixth of the trees, on which a change to the parser can then be judged.
  --into=FOLDER     Where the tables go.
"""

import logging
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl

from valence_jit import cli, options
from valence_jit.corpus import documents, listing
from valence_jit.corpus.format import open_document
from valence_jit.corpus.formats import text
from valence_jit.corpus.skipped import Skipped
from valence_jit.disk import files
from valence_jit.forests import phrases
from valence_jit.forests.reduction import Reducer
from valence_jit.lab.training import (
    affinities,
    fit_confidence,
    fitting,
    guided,
    heads,
    homographs,
    interpretations,
    noun_classes,
    skladnica,
    tagged,
    treebank_frames,
)
from valence_jit.lab.training.priors import Priors
from valence_jit.model import write_json
from valence_jit.parsers.polish import learned, tokens
from valence_jit.parsers.polish.parsing import Parser
from valence_jit.runtime import workers
from valence_jit.stages.emselect import emselect
from valence_jit.tables import table

log = logging.getLogger("valence_jit")

PARAGRAPHS = 10_000  # parsed at a time
CLAUSES = 1 << 32  # more than a batch has tokens, so that each batch numbers its clauses apart
PASSES = 3  # over the raw corpus: better costs give better counts, and those give better costs
ROUNDS = 2  # of fitting in each pass


def _batch(paragraphs: pl.Series) -> list[pl.Series]:
    return [paragraphs[first : first + PARAGRAPHS] for first in range(0, len(paragraphs), PARAGRAPHS)]


def read_texts(paths: files.Sources) -> list[pl.Series]:
    """Batches of paragraphs."""
    found = []
    for file in listing.list_files(paths, Skipped()):
        for document in documents.read(file.path, Skipped()):
            found += [part["text"] for part in text.paragraphs(open_document(document).parts)]
    return _batch(pl.concat(found))


def read_treebanks(universal: files.Sources, plain: Sequence[files.Source]) -> list[treebank_frames.Sentence]:
    """Each sentence once. UD's trees have relations, so theirs is the one that counts."""
    sentences = [sentence for path in plain for sentence in skladnica.read(path)]
    sentences += [sentence for path in files.sources(universal) for sentence in treebank_frames.read_universal(path)]
    return list({sentence.letters: sentence for sentence in sentences}.values())


def _count_forms(texts: Sequence[pl.Series]) -> Counter[str]:
    forms: Counter[str] = Counter()
    for found in map(tokens.tokenise, texts):
        uses = zip(found.types, np.bincount(found.numbers).tolist(), strict=True)
        forms.update({form: count for form, count in uses if form.isalpha() and form.islower()})
    return forms


def make_forests(parser: Parser, texts: Sequence[pl.Series]) -> Iterator[pl.DataFrame]:
    def reduce(number: int) -> pl.DataFrame:
        parses = parser.make_table(parser.find_readings(tokens.tokenise(texts[number])), phrases.HEADS)
        return Reducer().reduce(parses.with_columns(clause=pl.col("token").cast(pl.Int64) + number * CLAUSES))

    return workers.in_order(partial(reduce, number) for number in range(len(texts)))


def count_frames(forests: pl.DataFrame) -> pl.DataFrame:
    """The expected `count` of each `verb` and `frame`."""
    selections = emselect(forests, keep_all=True)
    return selections.group_by("verb", "frame").agg(count=pl.sum("prob").round(3))


def _count_words(folder: Path, texts: list[pl.Series], forms: Counter[str], words: pl.DataFrame) -> None:
    """Write the tables that are counted in raw texts and in some tagged words."""
    table.write(interpretations.learn(forms, tagged.join_endings(words)), folder / "interpretations.tsv")
    table.write(interpretations.learn_plurals(words), folder / "plurals.tsv")
    table.write(affinities.learn(Parser(folder), texts, words), folder / "affinities.tsv")


def _learn(
    folder: Path, texts: list[pl.Series], words: pl.DataFrame, sentences: list[treebank_frames.Sentence]
) -> None:
    """Each table is learned by a parser that has those before it, and nothing from an earlier run."""
    (folder / "costs.tsv").write_text("cue\tfirst\tsecond\tcost\n")
    (folder / "affinities.tsv").write_text("lemma\taffinity\tkeyword\tbits\n")
    counted, fitted = tagged.part(words)
    all_texts = [*texts, *_batch(tagged.spell(words))]
    forms = _count_forms(all_texts)
    _count_words(folder, all_texts, forms, counted)
    parser = Parser(folder)
    homographs.fit(parser, fitted)
    for _ in range(PASSES):
        forests = pl.concat(make_forests(parser, texts))
        priors = Priors(count_frames(forests))
        sources: list[fitting.Sentence] = [*sentences, *guided.read(parser, fitted, priors)]
        for _ in range(ROUNDS):
            candidates = fitting.fit(parser, sources, priors)
    unaware = workers.in_order(
        partial(fitting.fit_without, fold, parser, candidates) for fold in range(treebank_frames.FOLDS)
    )
    examples = fit_confidence.list_examples(list(unaware), sentences, forests)
    (folder / "confidence.json").write_text(write_json(fit_confidence.learn(examples)) + "\n")
    table.write(learned.spell_costs(parser.prices.costs), folder / "costs.tsv")
    uses = heads.list_uses(parser, all_texts)
    table.write(heads.learn(uses), folder / "heads.tsv")
    table.write(noun_classes.learn(uses), folder / "nouns.tsv")
    _count_words(folder, all_texts, forms, words)  # now that the costs are fitted, no word need be kept from the counts


def main() -> None:
    given = options.read(__doc__, sys.argv[1:])
    reported = [sentence for path in given["--reported"] for sentence in treebank_frames.read_universal(path)]
    forbidden = {sentence.letters for sentence in reported}
    sentences = read_treebanks(
        given["--universal"], files.sources(given["--skladnica"]) if given["--skladnica"] else []
    )
    # The treebanks' sentences are in the tagged corpus too. The fit would trust too much what was counted in them.
    words = tagged.leave_out(tagged.read(files.sources(given["--tagged"])), [*reported, *sentences])
    if given["--hold-out"]:
        forbidden |= {each.letters for each in sentences if each.is_held_out}
    training = [each for each in sentences if each.letters not in forbidden]
    log.info(f"{len(training):,} trees and {words.height:,} tagged words")
    with tempfile.TemporaryDirectory() as folder:
        _learn(Path(folder), read_texts(given["TEXT"]), words, training)
        for path in Path(folder).iterdir():
            files.write_whole(Path(given["--into"], path.name), path.read_bytes())


if __name__ == "__main__":
    sys.exit(cli.run_guarded("training", main))
