"""Finding files in folders and zips, and decoding their text and numbers."""
