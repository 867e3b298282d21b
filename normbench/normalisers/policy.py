"""Which changes the user wants, whatever the model says."""

import unicodedata
from collections.abc import Collection, Mapping, Sequence

from normbench.languages.language import Language
from normbench.normalisers.joins import Joins


class Policy:
    """An entry of `keep` or `replace` may be a phrase, and then counts only as a whole."""

    def __init__(
        self,
        language: Language,
        keep: Collection[str],
        replace: Mapping[str, str] | None,
        min_confidence: float,
    ) -> None:
        def spaced(entry: str) -> str:
            if entry.isalpha():
                return entry
            return " ".join(token.text for token in language.tokeniser.split(entry))

        entries = [_composed(entry) for entry in ([keep] if isinstance(keep, str) else keep)]
        folded = {spaced(language.casing.fold(old)): new for old, new in (replace or {}).items()}
        self._kept_words = frozenset(entries)
        self._kept_phrases = Joins({run: ("", 1.0) for run in map(spaced, entries) if " " in run})
        self.replaced_phrases = Joins(
            {run: (new, 1.0) for run, new in folded.items() if " " in run}
        )
        self.replaced_words = frozenset(folded)
        self.casing, self.min_confidence = language.casing, min_confidence

    def kept(self, tokens: Sequence[str]) -> set[int]:
        """The places in a sentence that must not change."""
        if not self._kept_words:
            return set()
        words = [_composed(token) for token in tokens]
        phrases = self._kept_phrases.find(words, words)
        return {
            *(i for i, word in enumerate(words) if self._keeps(word)),
            *(i for phrase in phrases for i in range(phrase.start, phrase.end)),
        }

    def _keeps(self, word: str) -> bool:
        return word in self._kept_words or not self._kept_words.isdisjoint(word.split(" "))


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)
