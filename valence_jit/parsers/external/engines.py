"""Each parser as a function from paragraphs to CoNLL-U. It is loaded and run in the processes of a pool."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any, NamedTuple

from valence_jit.errors import InputError

PARAGRAPHS_AT_ONCE = 64  # spaCy's memory grows with them, and its speed no longer does


class Engine(NamedTuple):
    language: str | None  # if the model says
    parse: Callable[[list[str], bool], list[str]]  # is also told whether each paragraph is one sentence


def _refuse_missing(kind: str, package: str) -> InputError:
    return InputError(
        f"--parser={kind} needs a package that is not installed; run: {sys.executable} -m pip install {package}"
    )


def _write_sentence(sentence: Any) -> str:
    lines = [f"# text = {sentence.text}"]
    for number, word in enumerate(sentence, 1):
        head = 0 if word.head.i == word.i else word.head.i - sentence.start + 1
        cells = [number, word.text, word.lemma_, word.pos_, word.tag_, word.morph, head, word.dep_, "", ""]
        lines.append("\t".join(str(cell) or "_" for cell in cells))
    return "\n".join(lines) + "\n\n"


def _load_spacy(model: str) -> Engine:
    try:
        import spacy
    except ImportError:
        raise _refuse_missing("spacy", "spacy") from None
    try:
        nlp = spacy.load(model, exclude=["ner"])
    except OSError:
        raise InputError(
            f"spaCy has no model {model!r} here; run: {sys.executable} -m spacy download {model}"
        ) from None
    if not any("token.dep" in nlp.get_pipe_meta(name).assigns for name in nlp.pipe_names):
        raise InputError(f"the spaCy model {model!r} has no dependency parser; choose one that has")

    def tokenise(text: str, is_sentence: bool) -> Any:
        words = nlp.make_doc(text)
        for word in words[1:] if is_sentence else ():
            word.is_sent_start = False
        return words

    def parse(texts: list[str], are_sentences: bool) -> list[str]:
        parsed = nlp.pipe((tokenise(text, are_sentences) for text in texts), batch_size=PARAGRAPHS_AT_ONCE)
        return ["".join(map(_write_sentence, paragraph.sents)) for paragraph in parsed]

    return Engine(nlp.lang, parse)


def _load_udpipe(path: str) -> Engine:
    try:
        from ufal.udpipe import Model, Pipeline, ProcessingError
    except ImportError:
        raise _refuse_missing("udpipe", "ufal.udpipe") from None
    if not (model := Model.load(path)):
        cause = "this is no model of UDPipe 1" if os.path.exists(path) else "no such file"
        raise InputError(f"{path}: {cause}; its models are listed at https://ufal.mff.cuni.cz/udpipe/1/models")

    def parse(texts: list[str], are_sentences: bool) -> list[str]:
        tokeniser = "tokenizer=presegmented" if are_sentences else "tokenize"
        pipeline, error = Pipeline(model, tokeniser, Pipeline.DEFAULT, Pipeline.DEFAULT, "conllu"), ProcessingError()
        parsed = [pipeline.process(text, error) for text in texts]
        if error.occurred():
            raise InputError(f"{path}: {error.message} Choose a model with a tokeniser, a tagger and a parser")
        return parsed

    return Engine(None, parse)


LOADERS = {"spacy": _load_spacy, "udpipe": _load_udpipe}


def describe_model(parser: str | None) -> str:
    """Something that changes when the model does: its package's version, or the sizes and times of its files."""
    model = (parser or "").partition(":")[2]
    if os.path.exists(model):
        found = (path.stat() for path in [Path(model), *sorted(Path(model).rglob("*"))])
        return str([(each.st_size, each.st_mtime_ns) for each in found])
    with suppress(ValueError, metadata.PackageNotFoundError):
        return metadata.version(model)
    return ""


@contextmanager
def _naming_failure(parser: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # a model may fail in any way
        raise InputError(f"--parser={parser} failed: {type(error).__name__}: {' '.join(str(error).split())}") from None


@cache
def _load(parser: str) -> Engine:
    kind, _, model = parser.partition(":")
    with _naming_failure(parser):
        return LOADERS[kind](model)


def name_language(parser: str) -> str | None:
    return _load(parser).language


def parse(parser: str, texts: list[str], are_sentences: bool) -> list[str]:
    """The CoNLL-U of each text."""
    with _naming_failure(parser):
        return _load(parser).parse(texts, are_sentences)
