"""Write the tagged words of the National Corpus of Polish as plain text.

Usage:
  untag [--reported=FILE...] TAGGED

Options:
  --reported=FILE  A treebank in UD that only reports. Its sentences are left out.
"""

import sys

from valence_jit import cli, options
from valence_jit.disk import files
from valence_jit.lab.training import tagged, treebank_frames


def main() -> None:
    given = options.read(__doc__, sys.argv[1:])
    reported = [sentence for path in given["--reported"] for sentence in treebank_frames.read_universal(path)]
    for paragraph in tagged.spell(tagged.leave_out(tagged.read(files.sources(given["TAGGED"])), reported)):
        print(paragraph, end="\n\n")


if __name__ == "__main__":
    sys.exit(cli.run_guarded("untag", main))
