"""A form that a token may take."""

from typing import NamedTuple


class Candidate(NamedTuple):
    form: str
    confidence: float
    """From 0 to 1."""
