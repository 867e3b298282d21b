"""Whether a stretch of running text is a name of a terminology, and not just made of its words."""

import re
from collections.abc import Collection, Sequence
from functools import lru_cache

from rapidfuzz.distance import OSA

from normbench.core.arrays import Ints
from normbench.terms.coding.definitions import is_short_form
from normbench.terms.coding.results import Search
from normbench.terms.coding.terminology import Terminology
from normbench.terms.concepts import Concept
from normbench.terms.words import exact_key, without_accents

LONGEST_NAME = 9

_INNER_SIGNS = frozenset("-/.&")
_WORD = re.compile(r"[^\W_]+(?:['’][^\W_]+)*")
_PARTING_SIGN = re.compile(r"[^\w\s'’-]|(?:\s-|-\s)(?!.*\d$)")  # but "diabetes - type 2"
_SEARCH = Search(top=1, spelling=False)
_SHORTEST_CORRECTED = 5
_SHORTEST_STEMMED, _LONGEST_WORD = 4, 60


class Names:
    def __init__(self, terminology: Terminology) -> None:
        self._terminology, self._index = terminology, terminology.index
        self._profile, self._forms = self._index.profile, self._index.forms
        negations = self._profile.clinical.negations if self._profile.clinical else frozenset()
        self._small_words = self._profile.function_words | negations
        self._stems = lru_cache(1 << 16)(self._known_stems)
        self.wording = lru_cache(1 << 17)(self._wording)
        self._spelt = lru_cache(1 << 16)(self._corrected)

    def type_of(self, wording: str) -> str:
        concept = self._concept(wording)
        return concept.group if concept else ""

    def name_of(self, wording: str) -> str:
        concept = self._concept(wording)
        return concept.name if concept else wording

    def _concept(self, wording: str) -> Concept | None:
        found = self._terminology.code_defined([wording], _SEARCH, {})[0].candidates
        return found[0].concept if found else None

    def possible_ends(self, words: Sequence[str], start: int) -> list[int]:
        """A quick sieve: where a run from `start` has the stems of some name, shortest first."""
        ends, stems, unqualified = [], set[str](), set[str]()
        for place in range(start, min(start + LONGEST_NAME, len(words))):
            own = self._stems(words[place])
            is_qualifier = place > start and words[place].lower() in self._profile.qualifiers
            if own is None and not is_qualifier:
                break
            stems.update(own or ())
            if not is_qualifier:
                unqualified.update(own or ())
            if self._are_a_name(stems) or (stems != unqualified and self._are_a_name(unqualified)):
                ends.append(place + 1)
        return ends

    def _known_stems(self, word: str) -> list[str] | None:
        """None if no name can hold the word."""
        if not word[0].isalnum() or len(word) > _LONGEST_WORD:
            return [] if word in _INNER_SIGNS else None
        stems = self._forms.stems(self._spelt(word))
        return stems if all(stem in self._index.words for stem in stems) else None

    def _are_a_name(self, stems: set[str]) -> bool:
        return " ".join(sorted(stems)) in self._index.normalised

    def _wording(self, written: str) -> str:
        """What the terminology knows the stretch by; empty if it is no name."""
        if not (written[0].isalnum() and written[-1].isalnum() and any(map(str.isalpha, written))):
            return ""
        phrase = _WORD.sub(lambda word: self._spelt(word[0]), " ".join(written.split()))
        words = _WORD.findall(phrase.lower())
        if len(words) == 1:
            return self._one_word(phrase)
        if self._is_listed(phrase):
            return "" if self._is_two_names(words, self._profile.conjunctions) else phrase
        return self._reworded(phrase, words)

    def _one_word(self, word: str) -> str:
        """Where the language lists its inflections, a word may differ from a name by no more."""
        if word.lower() in self._small_words:
            return ""
        rows = self._index.normalised[self._forms.key(word)]
        names = self._names_of(rows) if len(rows) else []
        same = [name for name in names if exact_key(name) == exact_key(word)]
        if not same and self._profile.inflections:
            key = self._forms.spelling_key(word)
            same = [name for name in names if self._forms.spelling_key(name) == key]
            if self._terminology.aids.is_common(word):
                # Met is no singular of mets.
                same = [name for name in same if len(name) <= len(word)]
        if same and all(map(is_short_form, same)):
            return same[0] if self._is_abbreviation_meant(word, same[0]) else ""
        if self._is_listed(word):
            return word
        if same or self._profile.inflections:
            return same[0] if same else ""
        return word if names and len(word) >= _SHORTEST_STEMMED else ""

    def _names_of(self, rows: Ints) -> list[str]:
        numbers = dict.fromkeys(self._index.row_concepts[rows].tolist())
        concepts = map(self._index.concept, numbers)
        return [name for concept in concepts for name in (concept.name, *concept.synonyms)]

    def _is_abbreviation_meant(self, word: str, name: str) -> bool:
        """It must not be an ordinary word, nor stand for something else in notes, as FH does."""
        aids, index = self._terminology.aids, self._index
        if not is_short_form(word) and (len(word) < 3 or aids.is_common(word)):
            return False
        senses = aids.senses(name)
        is_in_examples = index.row_uses[index.exact[exact_key(name)]].any()
        return not senses or self._has_key(senses[0]) or bool(is_in_examples)

    def _reworded(self, phrase: str, words: list[str]) -> str:
        """A name's words in another order or form, as in "pain in her left knee"."""
        ends = {words[0], words[-1]}
        if _PARTING_SIGN.search(phrase) or not ends.isdisjoint(self._profile.stop_words):
            return ""
        if max(map(len, words)) < _SHORTEST_STEMMED:
            return ""
        if words[0] in self._small_words or not set(words).isdisjoint(self._profile.conjunctions):
            return ""
        inner = [word for word in words[1:-1] if word not in self._profile.qualifiers]
        for wording in (phrase, " ".join([words[0], *inner, words[-1]])):
            stems = self._forms.stems(wording)
            is_repeated = len(stems) < len(set(map(self._forms.stem, inner)) & set(stems)) + 2
            if not is_repeated and self._has_key(wording):
                return "" if self._is_two_names(words, self._profile.stop_words) else wording
        return ""

    def _is_two_names(self, words: list[str], joints: Collection[str]) -> bool:
        """As "nausea and vomiting" is, and "steroids for acne", but not "pins and needles"."""
        return any(
            self._has_key(" ".join(words[:place])) and self._has_key(" ".join(words[place + 1 :]))
            for place, word in enumerate(words)
            if word in joints
        )

    def _is_listed(self, phrase: str) -> bool:
        return len(self._index.exact[exact_key(phrase.replace("’", "'"))]) > 0

    def _has_key(self, phrase: str) -> bool:
        key = self._forms.key(phrase)
        return bool(key) and len(self._index.normalised[key]) > 0

    def _corrected(self, word: str) -> str:
        """The one word of the index that a misspelling is a single slip from, or else the word."""
        aids, lower = self._terminology.aids, without_accents(word)
        if len(word) < _SHORTEST_CORRECTED or not word.isalpha() or aids.is_word(word.lower()):
            return word
        bases = (lower, *map(lower.removesuffix, self._profile.inflections))
        if any(map(aids.is_indexed, bases)) or aids.senses(word) or is_short_form(word):
            return word
        near = [form for form in aids.near(lower) if _is_one_slip(lower, form)]
        # A rare name is likelier to be the neighbour of one that the index lacks.
        is_sure = len(set(map(self._forms.stem, near))) == 1 and aids.is_familiar(near[0])
        return near[0] if is_sure else word


def _is_one_slip(word: str, form: str) -> bool:
    """Another last letter makes another word, as it does of ileum and ileus."""
    if sorted(word) == sorted(form):
        return OSA.distance(word, form) <= 2
    return OSA.distance(word, form) == 1 and (word[-1] == form[-1] or form.startswith(word))
