"""Files in, batches of parses out."""
