"""Make the bundled word vectors of a language's verbs, with a pretrained encoder of sentences.

Usage:
  meanings --encoder=NAME --before=WORD --save=FILE DICTIONARY...

Options:
  --encoder=NAME  A model of Sentence Transformers: its name at Hugging Face, or its folder.
  --before=WORD   What shows that a lemma is a verb: to book, and not a book.
  --save=FILE     Where the vectors go. Of the dictionaries, only the lemmas are used.
"""

import sys

from valence_jit import cli, options
from valence_jit.disk import files
from valence_jit.errors import InputError
from valence_jit.ranking.neighbours import meanings
from valence_jit.tables import table


def main() -> None:
    given = options.read(__doc__, sys.argv[1:])
    try:
        from sentence_transformers import SentenceTransformer
    except ImportError:
        raise InputError("this needs sentence-transformers; install valence-jit[meanings]") from None
    lemmas = table.read_dictionary(given["DICTIONARY"])["verb"].unique().sort()
    verbs = lemmas.filter(lemmas.str.contains(r"^\p{Ll}[\p{Ll}-]+$")).to_list()
    vectors = SentenceTransformer(given["--encoder"]).encode([f"{given['--before']} {verb}" for verb in verbs])
    condensed = meanings.condense(dict(zip(verbs, vectors, strict=True)))
    files.write_whole(given["--save"], "".join(f"{verb} {numbers}\n" for verb, numbers in condensed.items()))


if __name__ == "__main__":
    sys.exit(cli.run_guarded("meanings", main))
