"""The user's own parser, which --parser names: spaCy or UDPipe."""
