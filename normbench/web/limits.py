"""Bounds on a request. Larger work belongs to the command line, which streams."""

from normbench.review.draft import LONGEST_TEXT

TEXT_LENGTH = LONGEST_TEXT
"""Characters in a text under review."""

NOTE_LENGTH = 100_000
"""Characters in a note to annotate."""

PHRASE_LENGTH = 200
SENTENCE_LENGTH = 2_000

JSON_SIZE = 8 << 20
FILE_SIZE = 20 << 20
