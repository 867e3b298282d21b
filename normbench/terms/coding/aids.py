"""Spelling correction and abbreviations, from the clinical cleaner's parts."""

import re
from collections.abc import Iterator
from functools import cached_property, lru_cache
from itertools import product

import numpy as np

from normbench.clinical.abbreviations.inventory import ITSELF, key_of
from normbench.clinical.spelling.channel import NATS, typing_edits
from normbench.core.decoding import TextReader
from normbench.formats.word_lists import read_word_list
from normbench.fst.edit_search import EditSearch
from normbench.fst.edit_table import EditTable
from normbench.languages.clinical_profile import Profile, has_profile, starter_file
from normbench.languages.language import Language
from normbench.languages.registry import language_codes, load_language
from normbench.terms.index.store import Index

_WORD = re.compile(r"[^\W\d_]{4,40}")
_ABBREVIATION = re.compile(r"([^\W_](?:[\w/&]|\.(?=\w))*\.?)")
_RADII = {4: 0.6, 5: 0.8, 6: 1.0, 7: 1.0, 8: 1.15}
_LONG_RADIUS = 1.3
_SUGGESTIONS = 5
_MOST_SENSES = 4
_LONGEST_PHRASE = 200


class Aids:
    def __init__(self, index: Index) -> None:
        self._index = index
        self.suggestions = lru_cache(1 << 14)(self._suggestions)

    def senses(self, abbreviation: str) -> list[str]:
        """The long forms, likeliest first. An ordinary word has them only if it is in capitals."""
        senses = self._index.abbreviations.get(key_of(abbreviation), [])
        is_word = ITSELF in senses[:1] or abbreviation.lower() in self._index.forms.function_words
        if is_word and not (abbreviation.isupper() and len(abbreviation) > 1):
            return []
        return [sense for sense in senses if sense != ITSELF]

    def expansions(self, phrase: str) -> Iterator[str]:
        """The phrase with some or all of its abbreviations written out, all of them first."""
        yield from self.senses(phrase)
        pieces = _ABBREVIATION.split(phrase[:_LONGEST_PHRASE])
        if len(pieces) > 3:
            written = "".join(pieces)
            readings = map("".join, product(*map(self._readings, pieces)))
            yield from (reading for reading in readings if reading != written)

    def _readings(self, piece: str) -> list[str]:
        senses = self.senses(piece)[:_MOST_SENSES]
        # A lone letter beside other words is the C of hepatitis C more often than not.
        if len(piece) < 2:
            return [piece, *reversed(senses)]
        return [*senses, piece]

    def corrected(self, phrase: str) -> str:
        """Each word that nothing knows becomes the likeliest word of the index, if one is near."""
        return _WORD.sub(lambda word: next(iter(self.suggestions(word[0])), word[0]), phrase)

    def doubts(self, phrase: str) -> dict[str, list[str]]:
        """The words that look misspelt, each with what may be meant."""
        return {word: found for word in _WORD.findall(phrase) if (found := self.suggestions(word))}

    def _suggestions(self, word: str) -> list[str]:
        index, plain = self._index, "".join(self._index.forms.plain_words(word))
        is_symbol = len(word) < 6 and not word[1:].islower()
        if is_symbol or not plain.isalpha() or key_of(word) in index.abbreviations:
            return []
        if (
            all(stem in index.words for stem in index.forms.stems(word))
            or word.lower() in self._known
        ):
            return []
        (near,) = self._search.nearest([plain], _RADII.get(len(plain), _LONG_RADIUS), _SUGGESTIONS)
        scores = {
            form: np.log(index.spelling_count(form)) - NATS * distance
            for form, distance in near
            if not index.forms.are_opposed(plain, form)
        }
        return sorted(scores, key=scores.__getitem__, reverse=True)

    @cached_property
    def _language(self) -> Language:
        code = self._index.language
        return load_language(code if code in language_codes() else None)

    @cached_property
    def _known(self) -> set[str]:
        """Common words, which are no misspellings though the vocabulary lacks them."""
        import wordfreq

        language, known = self._language, set[str]()
        if language.wordfreq:
            known.update(wordfreq.get_frequency_dict(language.wordfreq, "small"))
        for name in ("words.txt", "drugs.txt") if has_profile(language) else ():
            if (path := starter_file(language, name)).is_file():
                known.update(map(str.lower, read_word_list(path, TextReader())))
        return known

    @cached_property
    def _search(self) -> EditSearch:
        profile = Profile.of(self._language if has_profile(self._language) else load_language("en"))
        return EditSearch(*self._index.spellings, EditTable(typing_edits(profile)))
