"""From Universal Dependencies trees to readings, in any language."""
