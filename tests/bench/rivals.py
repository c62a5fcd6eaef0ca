"""The baselines: rivals.py morfeusz|spacy:MODEL|polars|udapi FILE. Each imports only what it needs."""

import sys

name, path = sys.argv[1:]
if name == "morfeusz":
    import morfeusz2

    analyser = morfeusz2.Morfeusz(generate=False)
    with open(path, encoding="utf-8") as paragraphs:
        for paragraph in paragraphs:
            analyser.analyse(paragraph)
elif name.startswith("spacy:"):
    import os

    import spacy

    with open(path, encoding="utf-8") as file:
        paragraphs = file.read().split("\n\n")
    nlp = spacy.load(name.removeprefix("spacy:"), exclude=["ner"])
    print(sum(map(len, nlp.pipe(paragraphs, batch_size=64, n_process=os.cpu_count()))))
elif name == "polars":
    import polars as pl

    pl.read_csv(path, separator="\t").write_csv(sys.stdout.buffer, separator="\t")
else:
    from udapi.block.read.conllu import Conllu
    from udapi.core.document import Document

    reader = Conllu(files=path, bundles_per_doc=1000)
    while not reader.finished:
        reader.apply_on_document(document := Document())
        for node in document.nodes:
            if node.upos == "VERB":
                print(node.lemma, *(f"{child.deprel}({child.feats['Case']}):{child.lemma}" for child in node.children))
