"""Files that are known by their names to add no text to a corpus."""

import os
import re

_NOTICES = "czytaj_?to|licen[cs]e|licencja|copying|copyright|notice|authors|contributing|citation|change(log|s)"
_INDEXES = "manifest|stats?|statistics|statystyki|meta(data|dane)?|dataset_infos?"
_SIDE_FILE = re.compile(
    rf"^(\d*[-_]?read_?me[\w-]*|({_NOTICES})([-_][a-z]{{2,3}})?|(check|md5|sha\d+)sums?)(\.|$)"
    rf"|^\d*[-_]?({_INDEXES})\.([ct]sv|jsonl?|xml|parquet)"  # as .txt, a manifest may well be a text
    r"|\.(png|jpe?g|gif|svg|css|js|ttf|otf|woff2?|mp3|wav|dtd|xsd|rn[gc]|xsl|ini|md5|sha\d+|ya?ml|sql|py|sh|db)$"
    r"|-meta(-\w+)?\.(tsv|txt)|\.rel\.xml|^stats_\w+\.txt"  # ParlaMint's speakers, and KPWr's relations
    r"|\d[km]-(words|sources|co_[ns]|inv_(w|so))\.txt",  # Leipzig's indexes
    re.IGNORECASE,
)
NKJP_TEXT = re.compile(r"text(_structure)?\.xml")
NKJP_LAYER = re.compile(r"ann_\w+\.xml")
_SITTING = re.compile(r"ParlaMint-([\w-]+?)_\d{4}-[^.]*")


def is_side_file(name: str) -> bool:
    """What a corpus is published with: a README, a licence, statistics, pictures."""
    return bool(_SIDE_FILE.search(os.path.basename(name)))


def is_lock_file(name: str) -> bool:
    """Word keeps ~$list.docx beside list.docx while that is open, so *.docx names it too."""
    return os.path.basename(name).startswith("~$")


def repeats_text(name: str, texts: set[str], sittings: set[str]) -> bool:
    """NKJP has a file for each layer of a text, and ParlaMint one for each format of a sitting.

    `texts` are the folders whose NKJP text is known. `sittings` are those met so far, and is written.
    """
    folder, base = os.path.split(name)
    if NKJP_LAYER.match(base):
        return folder in texts or not base.startswith("ann_morphosyntax")
    if sitting := _SITTING.match(base):
        is_repeated = sitting[0] in sittings
        sittings.add(sitting[0])
        return is_repeated
    return False


def is_foreign_sitting(name: str) -> bool:
    """Of the formats of another parliament's sitting, only the trees can be used."""
    sitting = _SITTING.match(os.path.basename(name))
    return bool(sitting and sitting[1] != "PL" and ".conllu" not in os.path.basename(name))
