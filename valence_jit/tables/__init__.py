"""Files, delimited text, columns and the notation of frames."""
