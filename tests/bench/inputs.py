"""The inputs of the benchmarks, made from the public data when first asked for."""

import itertools
import math
import re
from functools import cached_property

import numpy as np
import polars as pl
from measure import VALENCE, process

from valence_jit.corpus.formats import conllu, tei, text
from valence_jit.disk import files
from valence_jit.tables import numbering


class Inputs:
    def __init__(self, data, folder):
        self.data, self.folder, self.novels = data, folder, data / "eltec-pol"
        folder.mkdir(parents=True, exist_ok=True)

    @cached_property
    def _paragraphs(self):
        parts = (
            part
            for path in files.sources(self.novels)
            for part in text.paragraphs(tei.FORMAT.read(files.blocks(path), path))
        )
        return pl.concat(parts)["text"].str.replace_all(r"\s+", " ")

    @cached_property
    def text(self):
        files.write_whole(path := self.folder / "novels.txt", self._paragraphs.str.join("\n").item())
        return path

    @cached_property
    def tenth(self):
        first = self._paragraphs.head(len(self._paragraphs) // 10)
        files.write_whole(path := self.folder / "tenth.txt", first.str.join("\n\n").item())
        return path

    @cached_property
    def forests(self):
        process(f"{VALENCE} parse {self.novels} | {VALENCE} reduce > {self.folder}/forests.tsv")
        return self.folder / "forests.tsv"

    @cached_property
    def classes(self):
        """The forests without weights, collapsed: as our table, and as kallisto's files."""
        rows = pl.read_csv(self.forests, separator="\t").with_columns(item=pl.struct("verb", "frame").rank("dense") - 1)
        items = rows.select("item", "verb", "frame").unique().sort("item")
        forests = rows.group_by("clause").agg(pl.col("item").sort())
        classes = forests.group_by("item").len("count").sort("item").with_row_index("clause")
        path = self.folder / "classes.tsv"
        classes.explode("item").join(items, on="item", maintain_order="left").write_csv(path, separator="\t")
        self._write_for_kallisto(items.select("item"), classes)
        return path

    def _write_for_kallisto(self, items, classes):
        """Its names, its classes and their counts. Each item has a class of its own, and those come first."""
        is_single = pl.col("item").list.len() == 1
        singles = items.join(classes.filter(is_single).explode("item"), on="item", how="left", maintain_order="left")
        several = classes.filter(~is_single).with_columns(pl.col("item").cast(pl.List(pl.String)).list.join(","))
        listed = pl.concat([singles, several.select(singles.columns)], how="vertical_relaxed").with_row_index()
        items.write_csv(self.folder / "names", include_header=False)
        listed.select("index", "item").write_csv(self.folder / "ec", separator="\t", include_header=False)
        cells = listed.drop_nulls("count").select(pl.lit(1), pl.col("index") + 1, "count")
        heading = f"%%MatrixMarket matrix coordinate real general\n1\t{listed.height}\t{cells.height}\n"
        files.write_whole(self.folder / "tcc", heading + cells.write_csv(separator="\t", include_header=False))

    @cached_property
    def treebank(self):
        """PDB dev, repeated to 3 million words. Neither side caches anything by sentence."""
        data = b"".join(files.blocks(next(self.data.glob("treebanks/pl_pdb-ud-dev*"))))
        copies = math.ceil(3_000_000 / conllu.read(data, "").rows.height)
        path = self.folder / "trees.conllu"
        files.write_whole(path, data * copies)
        return path

    @cached_property
    def training(self):
        process(f"{VALENCE} lexicon --part=train {self.data}/dictionaries/s_czas_sdpv* > {self.folder}/train.tsv")
        return self.folder / "train.tsv"

    def _write_apart(self, name, texts):
        """A folder with a file for each text, and one file with them all."""
        (folder := self.folder / f"each-{name}").mkdir(exist_ok=True)
        for number, own in enumerate(texts):
            (folder / f"{number:05}-{name}").write_text(own + "\n\n", "utf-8")
        (self.folder / name).write_text("\n\n".join(texts) + "\n\n", "utf-8")
        return folder, self.folder / name

    @cached_property
    def small_texts(self):
        long = self._paragraphs.filter(self._paragraphs.str.len_chars() > 200)
        return self._write_apart("small.txt", long.unique(maintain_order=True)[:20_000].to_list())

    @cached_property
    def small_trees(self):
        whole = files.read_text(next(self.data.glob("treebanks/pl_lfg*")))
        return self._write_apart("small.conllu", whole.split("\n\n")[:100])

    @cached_property
    def english(self):
        """The text of the English treebanks, with five sentences to a paragraph."""
        whole = "".join(map(files.read_text, sorted(self.data.glob("languages/en/*.conllu*"))))
        found = re.findall("^# text = (.*)", whole, re.MULTILINE)[:15_000]
        paragraphs = (" ".join(found[first : first + 5]) for first in range(0, len(found), 5))
        files.write_whole(path := self.folder / "english.txt", "\n\n".join(paragraphs))
        return path

    def write_shuffled(self, millions):
        """The novels again and again. After the first time, words change places with others that have the same
        last three letters, so the grammar mostly survives but the clauses are new; and 1% become new words."""
        words = (self._paragraphs + " \n").str.split(" ").explode()
        random, endings = np.random.default_rng(0), numbering.codes(words.str.slice(-3))[0]
        places = np.argsort(endings, kind="stable")
        wanted = int(millions * 1e6 * len(words) / words.str.contains(r"\w").sum())
        with open(path := self.folder / "shuffled.txt", "w", encoding="utf-8") as file:
            for turn in itertools.takewhile(lambda turn: turn * len(words) < wanted, itertools.count()):
                copy = words.clone()
                if turn:
                    copy.scatter(places, words.gather(np.lexsort((random.random(len(words)), endings))))
                    new = np.flatnonzero((random.random(len(words)) < 0.01) & (copy.str.len_chars() > 5).to_numpy())
                    copy.scatter(new, "bcdfghjklmnp"[turn % 12] + "a" + copy.gather(new))
                file.write(copy[: wanted - turn * len(words)].str.join(" ").item())
        return path
