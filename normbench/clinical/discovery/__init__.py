"""Finding what abbreviations stand for, from a corpus alone."""
