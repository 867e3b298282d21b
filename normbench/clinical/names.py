"""People, places, products, eponyms and organisms. No list holds them all, but places tell."""

from normbench.clinical.knowledge import Knowledge
from normbench.clinical.lines import Line
from normbench.clinical.spelling.vocabulary import CLINICAL, DICTIONARY, NAME


class Names:
    def __init__(self, knowledge: Knowledge) -> None:
        self._profile, self._vocabulary = knowledge.profile, knowledge.vocabulary
        profile, self._abbreviations = knowledge.profile, knowledge.inventory
        self._cues = profile.genera | profile.organism_cues | profile.person_cues
        self._heads = profile.eponym_heads | profile.product_heads

    def in_line(self, line: Line) -> set[int]:
        """The places of the words that are names."""
        names = set()
        for place, word in enumerate(line.words):
            if word.key in self._cues or (len(word.key) == 1 and word.text.isupper()):
                names.update(self._after_cue(line, place))
                if word.key in self._profile.genera:
                    names.add(place)
            elif word.key in self._heads and self._is_named(line, place):
                names.add(place - 1)
            elif word.text[0].isupper() and (
                self._is_owner(line, place) or self._is_region(line, place)
            ):
                names.add(place)
        return names

    def is_person(self, phrase: str, word_before: str) -> bool:
        """Whether words with capitals, such as Anna Field, are somebody's name."""
        words = phrase.split()
        if not 1 < len(words) <= 4 or not all(word[0].isupper() for word in words):
            return False
        if word_before in self._profile.person_cues | self._profile.titles:
            return True
        marks = [self._vocabulary.mark(self._profile.fold(word)) for word in words]
        may_be_name = [mark & NAME or not mark & (DICTIONARY | CLINICAL) for mark in marks]
        return not phrase.isupper() and all(may_be_name[:-1]) and not marks[-1] & CLINICAL

    def _after_cue(self, line: Line, place: int) -> list[int]:
        profile, key = self._profile, line.key(place)
        is_initial = len(key) == 1 and line.key(place + 1) == "."
        has_dot = is_initial or (key in profile.genera and line.key(place + 1) == ".")
        after = place + 2 if has_dot else place + 1
        if not line.key(after).isalpha() or line.gap(after) not in ("", " "):
            return []
        if key in profile.genera:
            # `Staph. Pt is well` ends a sentence, and `Strep UTI` names no species.
            return [after] if line.words[after].text.islower() or not line.is_mixed_case else []
        if is_initial:
            is_unit = place in line.locked
            return [] if is_unit or line.words[after].text.isupper() else [after]
        if key in profile.organism_cues:
            is_word = self._vocabulary.mark(line.key(after)) & DICTIONARY
            return [] if is_word or line.words[after].text.isupper() else [after, after + 1]
        if key in profile.person_cues and self._may_be_name(line, after):
            return [after, after + 1] if self._may_be_name(line, after + 1) else [after]
        return []

    def _may_be_name(self, line: Line, place: int) -> bool:
        if place >= len(line.words) or not line.words[place].text.istitle():
            return False
        key = line.key(place)
        marks = self._vocabulary.mark(key)
        return self._profile.has_vowel(key) and (not marks or bool(marks & NAME))

    def _is_named(self, line: Line, head: int) -> bool:
        is_product = line.key(head) in self._profile.product_heads
        return self._is_make(line, head - 1) if is_product else self._is_eponym(line, head - 1)

    def _is_eponym(self, line: Line, place: int) -> bool:
        """Fahr disease, or fahr's disease."""
        if not line.key(place).isalpha() or line.key(place) in self._abbreviations:
            return False
        return line.words[place].text.istitle() or line.gap(place + 1).strip() != ""

    def _is_make(self, line: Line, place: int) -> bool:
        """An MVR blade has nothing to do with the mitral valve."""
        if place < 0 or not line.is_mixed_case or line.gap(place + 1) != " ":
            return False
        return line.words[place].text[0].isupper()

    def _is_owner(self, line: Line, place: int) -> bool:
        """Rovsing's, whether or not its sign is named."""
        word, mark = line.words[place], self._profile.possessive
        is_possessive = bool(mark) and line.gap(place + 1).replace("’", "'").startswith(mark)
        return is_possessive and word.text.istitle() and word.key not in self._abbreviations

    def _is_region(self, line: Line, place: int) -> bool:
        """Hartford, CT"""
        if line.key(place) not in self._profile.regions or line.key(place - 1) != ",":
            return False
        if place < 2 or not (
            line.words[place].text.isupper() and line.words[place - 2].text.istitle()
        ):
            return False
        marks = self._vocabulary.mark(line.key(place - 2))
        return bool(marks & NAME) and not marks & CLINICAL and not line.opens_sentence(place - 2)
