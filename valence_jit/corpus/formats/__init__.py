"""The registry of input formats. Each is a file here that declares its FORMAT; see `corpus/format.py`."""

# In the order in which they are tried on a file. The last takes any.
NAMES = (
    "swigra",
    "tei",
    "conllu",
    "text",
)
