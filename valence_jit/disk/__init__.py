"""Files as bytes and lines: paths, folders, compression, encodings, workbooks, and where a result may be written."""
