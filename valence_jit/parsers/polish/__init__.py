"""From Polish text to readings: tokens, morphology, clauses, the grammar and its costs."""
