"""What no clinical method may do. These rules stand between every proposal and the text."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Sequence

from normbench.clinical.abbreviations.inventory import words_of
from normbench.clinical.lines import Line
from normbench.core.tokens import MAX_TOKEN_LENGTH
from normbench.languages.clinical_profile import Profile

SURE = 0.9
"""The confidence needed where a wrong guess would change a side, a negation or a drug."""

_PLACEHOLDERS = re.compile(
    r"""\[\s*\*\s*\*.{0,200}?\*\s*\*\s*\] | \[[^\[\]]{1,80}\] | \{[^{}]{1,80}\}
      | <\s?/?[^\W\d][^<>]{0,60}> | \*\*[^*\n]{1,60}\*\* | \*\*[A-Z][\w-]* | @\w{1,40}@
      | (?<!\w)(?:_+\w+|[^\W_]+(?:_\w*)+|[Xx]{3,}\w*) | %\w{1,40}% | \#\w{1,40}\#
      | \b(?:https?://|www\.)\S+ | (?<![\w.+-])[\w.+-]{1,64}@[\w-]+\.[\w.-]+""",
    re.VERBOSE,
)
_MAY_HOLD_PLACEHOLDER = re.compile(r"[\[{<*@_%#]|[Xx]{3}|://|www\.")
# HTML entities, with the word around one that is a letter; and text decoded in the wrong way.
_PASTED = re.compile(
    r"&(?:nbsp|amp|quot|[lg][te]|\#160);|(?<!\w)\w*&\#?\w{2,8};\w*|(?<!\w)\w*(?:â€|Ã[^\w\s])\S*"
)
_MAY_HOLD_PASTED = re.compile("[&€Ã]")
_DIGITS = re.compile(r"\d+")
_DATE_GAPS = frozenset(".,/")
_BELOW_FOUR = frozenset({"ii", "iii"})
"""After these IV ends a range, and is no route."""


class Guard:
    def __init__(self, profile: Profile, drugs: Collection[str], version: int) -> None:
        self._profile, self._drugs = profile, drugs
        self._placeholders = [(_MAY_HOLD_PLACEHOLDER, _PLACEHOLDERS)]
        self._version = version
        if version > 1:
            self._placeholders.append((_MAY_HOLD_PASTED, _PASTED))
        self._critical = profile.negations | profile.sides
        self._always = self._critical | profile.numbers | profile.units | profile.dates
        # What is left of `doesn't` where a space stands for its apostrophe.
        self._always |= {word[:-2] for word in profile.contractions if word.endswith("n't")}
        self._sometimes = (
            profile.units_after_numbers | profile.short_dates | profile.titles | profile.numbered
        )

    def lock(self, line: Line) -> None:
        """Mark the words that stay whatever any model or decision says."""
        for place, word in enumerate(line.words):
            key = word.key
            if key in self._always or not key[0].isalpha() or len(key) > MAX_TOKEN_LENGTH:
                line.locked.add(place)
            elif key in self._sometimes:
                line.locked.update(self._locked_by(line, place))
            elif (key, line.key(place + 1)) in self._profile.fixed_phrases:
                line.locked.update((place, place + 1))
            if word.key[0].isdigit() and place and line.gap(place) == "-":
                line.locked.add(place - 1)  # a code, such as IL-6
            elif key == "iv" and self._version > 1 and line.key(place - 1) in _BELOW_FOUR:
                line.locked.add(place)
        for hint, placeholders in self._placeholders:
            if hint.search(line.text, line.start, line.end):
                for found in placeholders.finditer(line.text, line.start, line.end):
                    first = bisect_right(line.words, found.start(), key=lambda word: word.end)
                    stop = bisect_left(line.words, found.end(), key=lambda word: word.start)
                    line.kept.update(range(first, stop))
        line.locked |= line.kept

    def _locked_by(self, line: Line, place: int) -> list[int]:
        profile, word = self._profile, line.words[place]
        after = place + 2 if line.key(place + 1) in _DATE_GAPS else place + 1
        before = place - 2 if line.key(place - 1) in _DATE_GAPS else place - 1
        if word.key in profile.numbered:
            return [place, place + 1] if set(line.key(place + 1)) <= set("ivx") else []
        if word.key in profile.titles and self._is_title(line, place, after):
            return [place, after]
        if word.key in profile.short_dates:
            near_number = self._is_number(line, before) or self._is_number(line, after)
            is_name = word.text.istitle() and not line.opens_sentence(place)
            return [place] if near_number or is_name else []
        is_unit = word.key in profile.units_after_numbers and self._is_unit(line, place)
        return [place] if is_unit else []

    def _is_title(self, line: Line, place: int, after: int) -> bool:
        if after >= len(line.words) or not line.key(after)[0].isalpha():
            return False
        if line.is_mixed_case:
            return not line.words[place].text.isupper() and line.words[after].text[0].isupper()
        return line.key(place + 1) == "."

    def _is_unit(self, line: Line, place: int) -> bool:
        if line.key(place - 1) == "/":
            is_rate = self.follows_number(line, place - 1) or self._is_any_unit(line.key(place - 2))
            return is_rate or line.key(place) not in self._profile.labels
        if line.key(place) in self._profile.labels:
            # In `120/80 HR 72` the number before belongs to another measure.
            value = place + 2 if line.key(place + 1) in ":=" else place + 1
            if self._is_number(line, value) and line.key(value).isdigit():
                return self.follows_number(line, place) and self._is_any_unit(line.key(value + 1))
        return self.follows_number(line, place)

    def _is_any_unit(self, key: str) -> bool:
        return key in self._profile.units or key in self._profile.units_after_numbers

    def _is_number(self, line: Line, place: int) -> bool:
        key = line.key(place)
        return key[0].isnumeric() or key[-1].isdigit() or key in self._profile.numbers

    def follows_number(self, line: Line, place: int) -> bool:
        return self._is_number(line, place - 1)

    def allows(self, original: str, form: str) -> bool:
        """Whether this replacement is ever acceptable, even if a person chose it."""
        old, new = words_of(original), words_of(form)
        has_no_number = original.lower() in self._profile.wordy_digits
        return (
            _DIGITS.findall("" if has_no_number else original) == _DIGITS.findall(form)
            and all(word in new for word in old if word in self._drugs and len(word) > 4)
            and all(word in new for word in old if word in self._always)
        )

    def allows_correction(self, line: Line, place: int, form: str, confidence: float) -> bool:
        """A correction must not make a quantity, nor a side or a negation on a mere guess."""
        words = words_of(form)
        if self.follows_number(line, place) and words[0] in self._profile.units:
            return False
        return confidence >= SURE or self._always.isdisjoint(words)

    def allows_expansion(self, form: str, confidence: float, rivals: Sequence[str]) -> bool:
        """`rivals` are the abbreviation's other likely senses."""
        if self._profile.numbers.issuperset(words_of(form)):
            return False
        meaning = self._grave_words(form)
        return confidence >= SURE or all(self._grave_words(rival) == meaning for rival in rivals)

    def _grave_words(self, form: str) -> set[str]:
        return {word for word in words_of(form) if word in self._critical or word in self._drugs}

    def reverses(self, word: str, form: str) -> bool:
        """Whether one is the other's opposite, like afebrile and febrile, or hyper- and hypo-."""
        if self._version > 1 and _is_slip_at_start(word, form):
            return False
        return self._profile.are_opposed(word, form.replace(" ", ""))


def _is_slip_at_start(word: str, form: str) -> bool:
    """One that only looks like another prefix: adbominal, adominal, aacoustic."""
    return sorted(word) == sorted(form) or word in (form[0] + form[2:], form[0] + form)
