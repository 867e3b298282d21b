"""Medical words are coined freely from Greek and Latin parts, and from words that exist."""

from collections.abc import Iterator
from functools import lru_cache

from normbench.clinical.spelling.channel import accents_gained
from normbench.clinical.spelling.vocabulary import CLINICAL, DICTIONARY, LISTED, Vocabulary
from normbench.languages.clinical_profile import Profile

_SHORTEST_WORD = 5
_SHORTEST_ROOT = 2
_MOST_PARTS = 4


class Formation:
    def __init__(self, profile: Profile, vocabulary: Vocabulary) -> None:
        self._parts, self._vocabulary = profile.formation, vocabulary
        self._vowels = profile.vowels
        self._endings = (*profile.formation.endings, *profile.formation.latin_endings)
        self.explains = lru_cache(1 << 16)(self._explains)

    def _explains(self, word: str) -> bool:
        """Whether it is well formed: cost-al, normo-active, photophob-ic beside photophobia."""
        return self._is_formed(word, _MOST_PARTS)

    def has_ending(self, word: str) -> bool:
        """Whether it ends as Greek and Latin terms do."""
        return word.endswith(self._endings)

    def is_latin_for(self, word: str, native: str) -> bool:
        """Whether it is the same word in Latin spelling, like acuta beside the Swedish akuta."""
        respelt = word
        for pattern, replacement in self._parts.loans:
            respelt = pattern.sub(replacement, respelt)
        is_same = respelt == native or accents_gained(respelt, native) > 0
        return respelt != word and is_same and self.has_ending(word)

    def _is_formed(self, word: str, parts: int) -> bool:
        if any(map(self._is_word, self._bases(word))):
            return True
        for size in range(_SHORTEST_ROOT, len(word)):
            head, rest = word[:size], word[size:]
            if head in self._parts.roots and rest in self._parts.endings:
                return True
            if parts > 1 and self._may_lead(head, rest):
                is_whole_word = len(rest) >= _SHORTEST_WORD and self._is_word(rest)
                if is_whole_word or self._is_formed(rest, parts - 1):
                    return True
        return False

    def _may_lead(self, head: str, rest: str) -> bool:
        """A root takes a linking vowel, except before another vowel: gastr-o-scopy, my-algia."""
        parts = self._parts
        if head in parts.prefixes:
            return True
        if head in parts.roots:
            return rest[0] in self._vowels and rest[0] not in parts.links
        return head[-1] in parts.links and head[:-1] in parts.roots

    def _bases(self, word: str) -> Iterator[str]:
        for pattern, ending in self._parts.derivations:
            if pattern.search(word):
                yield pattern.sub(ending, word)

    def _is_word(self, word: str) -> bool:
        marks = self._vocabulary.mark(word)
        return len(word) >= _SHORTEST_WORD - 1 and bool(marks & (DICTIONARY | CLINICAL | LISTED))
