"""The functions behind `import normbench` and behind the command line.

Wherever pairs are taken, they may be a benchmark's name, the path of a two-column, Parquet or
Arrow file or of a folder of splits, `hf:owner/name`, a `datasets` object, or a list of
`(original, normalised)` pairs or of sentences of them.
"""
