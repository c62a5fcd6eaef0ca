"""Command-line options: docopt, with its complaints reworded."""

import math
import re
import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from docopt import DocoptExit, docopt

from valence_jit.errors import UsageError

Options = dict[str, Any]
FORMATS_WIDTH = 90  # characters in a line of the list of formats
FORMATS_INDENT = " " * 23

# Options that several stages share. A line such as {learning} in a stage's docstring stands for them.
_SHARED = {
    "learning": """
Learning (by default, Polish gets the bundled Polish model, and any other language the universal one):
  --train=GOLD   Learn from this dictionary. The ranking also takes a table of decisions, as for `review`.
  --save=FILE    Save what was learned.
  --model=FILE   Use a saved model, `universal` for the bundled one that knows no language, or `none` for
                 untrained thresholds.""",
    "reading": """
Reading:
  --from=FORMAT        By default the format is recognised from the name and the content. One of:
                       {formats}.
  --encoding=NAME      The encoding of the files. By default it is recognised too.
  --text-column=NAME   The column or field that holds the text in JSON Lines, Parquet or CSV. By default it is guessed.
  --language=CODE      The language, such as pl or cs. By default it is recognised. Some have rules of their own.
  --parser=NAME:MODEL  Parse text with your own model, in any language: spacy:en_core_web_sm, or udpipe:FILE.
                       By default text must be Polish, and the bundled parser reads it.
  --pos=LIST           The words whose complements are sought: verb, noun or adjective, or several of them
                       joined by commas [default: verb].
  --lines              Each line of a text is one sentence, numbered as the line is.
  --strict             An unreadable file, a text with much junk or a malformed tree is an error and is not skipped.
  --metadata=FILE      A table with the column `file`, whose other columns describe the clauses of each file.
  --keep-repeats       Count a paragraph or a long sentence of raw text as often as it occurs, and not once.
  --keep-junk          Parse even sentences that seem foreign or garbled, lack diacritics or marks, or have a hole.
  --optional-obliques  In a treebank, any oblique may be an adjunct: give readings with and without it.""",
    "reducing": """
Reducing:
  --max-parses=N      Skip a clause with more reduced parses than this; 0 for no limit [default: 40].
  --no-subjects       Do not add the subjects that verb forms imply.
  --no-impersonal     Do not read `się` as an impersonal subject.
  --no-negation       Do not read the genitive of a negated verb as an accusative too.
  --no-adjuncts       Do not read noun phrases of time and measure as adjuncts.
  --no-pronouns       Do not skip parses with the pronouns `to`, `co` and `nic`.
  --no-weights        Write no `weight` column, so that all of a clause's parses start equal, as in the paper.
  --max-words=N       Use only sentences of up to N words (the paper: 15).
  --max-per-verb=N    Use only the first N sentences of each verb (the paper: 5000).
  --min-verb-count=N  Use only verbs that have at least N clauses before any is skipped (the paper: 396).""",
    "ranking": """
Ranking (by default, likely frames of likely arguments are kept, and an unseen frame must be likelier):
  --threshold=T   Keep all the frames that score at least T.
  --precision=P   Use the lowest threshold that reached this precision in cross-validation.
  --all           Keep every candidate.
  --seen          Keep only frames that the corpus shows.
  --corpus-only   With --train: let no entry vote for related verbs, save none in the model, and draw no analogy.
  --vectors=FILE  With --train: word vectors as text, by which verbs near in meaning vote. English ones are
                  bundled; `none` does without them.""",
    "common": """
Every stage:
  --jobs=N   Use N threads. By default, one for each core.
  -h --help  Show this text.""",
}


def usage(stage: str, formats: Iterable[str]) -> str:
    """A stage's help. It is read from the source, since importing the stage takes longer than --help should."""
    source = (Path(__file__).parent / "stages" / f"{stage.replace('-', '_')}.py").read_text("utf-8")
    docstring = source.split('"""')[1]
    text = (docstring + "{common}").format(**_SHARED)
    format_lines = textwrap.wrap(", ".join(formats), FORMATS_WIDTH)
    return text.replace("{formats}", ("\n" + FORMATS_INDENT).join(format_lines))


def read(usage: str, argv: list[str]) -> Options:
    try:
        return docopt(usage, argv)
    except DocoptExit as error:
        known = re.findall(r"(?<![\w-])--?[a-z][a-z-]*", usage)
        given = [word.partition("=")[0] for word in argv if word.startswith("-") and word != "-"]
        for option in given:
            if not any(name.startswith(option) for name in known):
                raise UsageError(f"unknown option {option}") from None
        complaint = str(error).splitlines()[0]
        if complaint.startswith("-"):  # docopt is clear about an option that lacks its value
            raise UsageError(complaint) from None
        raise UsageError("usage: " + usage.split("Usage:")[1].strip().splitlines()[0]) from None


def number(options: Options, name: str, kind: type = int, least: float = 0) -> Any:
    """The value of a numeric option, or None if it was not given."""
    if options[name] is None:
        return None
    try:
        value = kind(options[name])
    except ValueError:
        value = math.nan
    if not least <= value < 2**63:
        wanted = "a whole number" if kind is int else "a number"
        raise UsageError(f"{name} takes {wanted} of at least {least}, not {options[name]!r}")
    return value
