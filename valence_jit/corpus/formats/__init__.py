"""The registry of input formats. Each is a file here that declares its FORMAT; see `corpus/format.py`."""

# In the order in which they are tried on a file. What none of them claims is refused.
NAMES = (
    "parquet",
    "swigra",
    "tei",
    "ccl",
    "wolnelektury",
    "fb2",
    "docx",
    "odt",
    "jsonl",
    "words",
    "conllu",
    "vertical",
    "wikiextractor",
    "html",
    "subtitles",
    "numbered",
    "csv",
    "markdown",
    "text",
)
