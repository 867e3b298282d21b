"""Spelling correction and abbreviations, from the clinical cleaner's parts."""

import re
from collections.abc import Iterator
from functools import cached_property, lru_cache
from itertools import product

import numpy as np
from rapidfuzz.distance import OSA

from normbench.clinical.abbreviations.inventory import ITSELF, key_of
from normbench.clinical.spelling.channel import NATS, typing_edits
from normbench.core.decoding import TextReader
from normbench.formats.word_lists import read_word_list
from normbench.fst.edit_search import EditSearch
from normbench.fst.edit_table import EditTable
from normbench.languages.clinical_profile import Profile, has_profile, starter_file
from normbench.languages.hunspell import Judge, Verdict, bundled_dictionary
from normbench.languages.language import Language
from normbench.languages.registry import language_codes, load_language
from normbench.terms.index.store import Index

_WORD = re.compile(r"[^\W\d_]{4,40}")
_ABBREVIATION = re.compile(r"([^\W_](?:[\w/&]|\.(?=\w))*\.?)")
_RADII = {4: 0.6, 5: 0.8, 6: 1.0, 7: 1.0, 8: 1.15}
_LONG_RADIUS = 1.3
_SHORTEST_SLIP, _LONGEST_WITH_SLIP, _MUCH_COMMONER = 6, 4, 5
_SAME_SOUND, _MOVED_LETTER = 0.6, 0.4
_FAMILIAR = 3
_LONGEST_WORD = 60
_SUGGESTIONS = 5
_MOST_SENSES = 4
_LONGEST_PHRASE = 200


def common_words(language: Language) -> set[str]:
    """Those that come at least once in a million."""
    import wordfreq

    return set(wordfreq.get_frequency_dict(language.wordfreq, "small") if language.wordfreq else ())


class Aids:
    def __init__(self, index: Index) -> None:
        self._index = index
        self.suggestions = lru_cache(1 << 14)(self._suggestions)
        self.near = lru_cache(1 << 14)(self._near)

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

    def one_slip_away(self, phrase: str) -> Iterator[str]:
        """With one right word taken for a slip, as only its neighbours can show it to be.

        Infraction is a word, but "myocardial infraction" is no name, and one slip from one.
        """
        words = self._index.forms.plain_words(phrase)
        if self._index.is_first_format or not 1 < len(words) <= _LONGEST_WITH_SLIP:
            return
        for place, word in enumerate(words):
            count = self._index.spelling_count(word)
            for form in self.near(word) if len(word) >= _SHORTEST_SLIP else ():
                is_slip = OSA.distance(form, word) == 1 and form[-2:] == word[-2:]
                if is_slip and self._index.spelling_count(form) > _MUCH_COMMONER * count:
                    yield " ".join([*words[:place], form, *words[place + 1 :]])

    def doubts(self, phrase: str) -> dict[str, list[str]]:
        """The words that look misspelt, each with what may be meant."""
        return {word: found for word in _WORD.findall(phrase) if (found := self.suggestions(word))}

    def is_common(self, word: str) -> bool:
        return word.lower() in self._common

    def is_stem_of_word(self, stem: str) -> bool:
        """Whether a clinical word or drug has this stem, though the index may lack it."""
        return not self._index.is_first_format and stem in self._known_stems

    def is_word(self, word: str) -> bool:
        """Whether the index, the language's lists or its dictionary has the word."""
        known = word in self._known or self.is_indexed(word)
        return known or self._dictionary.verdict(word) >= Verdict.CAPITALISED

    def is_familiar(self, word: str) -> bool:
        return word in self._known or self._index.spelling_count(word) >= _FAMILIAR

    def is_indexed(self, word: str) -> bool:
        """Whether some name holds the word, spelt just so."""
        return self._index.spelling_count(word.lower()) > 0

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
        return self.near(plain)

    def _near(self, word: str) -> list[str]:
        """The words of the index that a plain word may be a misspelling of, likeliest first."""
        if len(word) > _LONGEST_WORD:
            return []
        index = self._index
        (found,) = self._search.nearest([word], _RADII.get(len(word), _LONG_RADIUS), _SUGGESTIONS)
        near = dict(found)
        if not index.is_first_format:
            # Few slips change the first letter, but it may be all that parts two names.
            near = {
                form: cost for form, cost in found if form[0] == word[0] or cost <= _SAME_SOUND
            } | dict.fromkeys(self._with_letter_moved(word), _MOVED_LETTER)
        scores = {
            form: np.log(index.spelling_count(form)) - NATS * cost
            for form, cost in near.items()
            if not index.forms.are_opposed(word, form)
        }
        return sorted(scores, key=scores.__getitem__, reverse=True)

    def _with_letter_moved(self, word: str) -> list[str]:
        """The words of the index in which one letter stands two places off, as a silent h does."""
        moved = []
        for base in {word, *map(word.removesuffix, self._index.profile.inflections)}:
            for at in range(1, len(base) - 2):
                first, second, third = base[at], base[at + 1], base[at + 2]
                for middle in (second + third + first, third + first + second):
                    moved.append(base[:at] + middle + base[at + 3 :])
        return sorted({form for form in moved if form != word and self.is_indexed(form)})

    @cached_property
    def _language(self) -> Language:
        code = self._index.language
        return load_language(code if code in language_codes() else None)

    @cached_property
    def _common(self) -> set[str]:
        return common_words(self._language)

    @cached_property
    def _known(self) -> set[str]:
        """Common words, which are no misspellings though the vocabulary lacks them."""
        language, known = self._language, set(self._common)
        for name in ("words.txt", "drugs.txt") if has_profile(language) else ():
            if (path := starter_file(language, name)).is_file():
                known.update(map(str.lower, read_word_list(path, TextReader())))
        return known

    @cached_property
    def _dictionary(self) -> Judge:
        clinical = self._index.profile.clinical
        name = clinical.dictionary if clinical else None
        return Judge([bundled_dictionary(name)] if name else [])

    @cached_property
    def _known_stems(self) -> set[str]:
        return set(map(self._index.forms.stem, self._known - self._common))

    @cached_property
    def _search(self) -> EditSearch:
        profile = Profile.of(self._language if has_profile(self._language) else load_language("en"))
        return EditSearch(*self._index.spellings, EditTable(typing_edits(profile)))
