"""The registry of parsers, which turn documents into readings. Each declares its PARSER; see `protocol.py`."""

# Their modules. A document goes to the first that takes its kind and suits the request.
NAMES = (
    "external.own_parser",
    "polish.text_parser",
    "ud.tree_parser",
    "swigra.forest_parser",
)
