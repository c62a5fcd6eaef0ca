"""From Polish text to parses."""
