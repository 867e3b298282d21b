"""How extractors and indexes of format version 1 tell that a span is denied, as NegEx does."""

from collections.abc import Iterator, Sequence

from normbench.languages.language import Language
from normbench.languages.registry import language_codes, load_language
from normbench.languages.term_profile import TermProfile
from normbench.terms.extraction.notes import Mark
from normbench.terms.extraction.tokens import tokenise
from normbench.terms.profiles import first_format_lists

_BEFORE, _AFTER, _FALSE, _BREAK = "before", "after", "false", "break"
_LONGEST_CUE = 4
# In words that are neither spans nor the joints of a list, so a cue carries down a whole list.
_REACH_FORWARD, _REACH_BACK = 5, 3
_LONGEST_LIST = 10


def later_cues(code: str) -> TermProfile:
    """For what that format did not tell, such as doubt and sections: the plug-in as it stands."""
    return TermProfile.of(load_language(code) if code in language_codes() else Language(code))


class FirstFormatNegation:
    def __init__(self, language: str) -> None:
        lists = first_format_lists()
        self._alternatives = lists["negation"]["alternatives"].split()
        self._joints = lists["negation"]["joints"].split()
        self._cues: dict[tuple[str, ...], set[str]] = {(";",): {_BREAK}}
        for role, phrases in lists["languages"].get(language, {}).get("negation", {}).items():
            for phrase in phrases.split(","):
                words = tuple(token.text for token in tokenise(phrase))
                self._cues.setdefault(words, set()).add(role)
        self._openings = {words[0] for words in self._cues}

    def denied(self, words: Sequence[str], marks: Sequence[Mark]) -> set[Mark]:
        """Which of the spans of one sentence are negated."""
        lower = [word.lower().replace("’", "'") for word in words]
        owners = {place: mark for mark in marks for place in range(mark.start, mark.end)}
        cues = [cue for cue in self._find(lower) if cue[0] not in owners]
        breaks = {start for start, _, roles in cues if roles & {_BREAK, _FALSE}}

        def reached(places: range, reach: int, crosses_commas: bool) -> Iterator[Mark]:
            # A list may begin with an item that was not taken for a span.
            met = any(lower[place] in self._alternatives for place in places[:_LONGEST_LIST])
            for place in places:
                if place in owners:
                    met = True
                    yield owners[place]
                    continue
                word = lower[place]
                reach -= word not in self._joints
                if reach < 0 or place in breaks or (word == "," and not (met and crosses_commas)):
                    return

        found = set[Mark]()
        for start, end, roles in cues:
            back = list(reached(range(start - 1, -1, -1), _REACH_BACK, False)) * (_AFTER in roles)
            found.update(back)
            if _BEFORE in roles and not back:
                found.update(reached(range(end, len(lower)), _REACH_FORWARD, True))
        return found

    def _find(self, words: Sequence[str]) -> Iterator[tuple[int, int, set[str]]]:
        """From left to right, the longest cue wins: "not only" hides "not"."""
        reach = 0
        for start, word in enumerate(words):
            if start >= reach and word in self._openings:
                for end in range(min(start + _LONGEST_CUE, len(words)), start, -1):
                    if roles := self._cues.get(tuple(words[start:end])):
                        yield start, end, roles
                        reach = end
                        break
