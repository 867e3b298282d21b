"""Hunspell dictionaries: as a judge of any word, and as a list of word forms."""

from normbench.languages.hunspell.files import bundled_dictionary, is_hunspell
from normbench.languages.hunspell.forms import read_hunspell
from normbench.languages.hunspell.judge import Judge, Verdict

__all__ = ["Judge", "Verdict", "bundled_dictionary", "is_hunspell", "read_hunspell"]
