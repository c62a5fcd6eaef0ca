"""Files in, documents out. Nothing here knows a parser."""
