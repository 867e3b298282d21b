"""Whether a note denies a span, by cue phrases and their reach, in the manner of NegEx."""

from collections.abc import Iterator, Sequence

from normbench.terms.extraction.notes import Mark
from normbench.terms.extraction.tokens import tokenise

_BEFORE, _AFTER, _FALSE, _BREAK = "before", "after", "false", "break"
_CUES = {
    "en": {
        _BEFORE: """no, not, without, w/o, denies, denied, deny, denying, never, neither, nor,
            negative for, neg for, free of, absence of, lack of, resolution of, unremarkable for,
            ruled out, rules out, excluded, absent, doesn't, didn't, don't, isn't, wasn't, hasn't,
            failed to show, failed to reveal""",
        _AFTER: """ruled out, excluded, absent, negative, denied, resolved, unlikely, free, none,
            not seen, not found, not present, not observed, not detected, not noted, not identified,
            not reported, not evident""",
        _FALSE: """no change, no changes, no increase, no improvement, no significant change,
            no response, no relief, no doubt, not only, not improve, not improved, not respond,
            not responding, not relieved, not ruled out, not be ruled out, not rule out,
            not excluded, not be excluded, not exclude, not certain, not necessarily, not resolved,
            without difficulty, without improvement, gram negative, gram-negative,
            cannot be ruled out, can't be ruled out, cannot be excluded, whether or not""",
        _BREAK: """but, however, although, though, except, yet, apart from, aside from, other than,
            despite, which, who, because, due to, secondary to, cause of, cause for, reason for,
            positive for, reports, complains, c/o, admits, endorses, presents, presented, developed,
            and has, and had, and was, and is, he, she, they, patient, pt, until, started, still""",
    },
    "sv": {
        _BEFORE: "ingen, inga, inget, inte, ej, icke, utan, aldrig, förnekar, negerar, varken",
        _AFTER: "uteslutet, utesluten, uteslutas, negativ, negativt, saknas, förnekas",
        _FALSE: "inte uteslutas, ej uteslutas, inte utesluta, ej utesluta, inte bara",
        _BREAK: "men, dock, förutom, däremot, trots, eftersom",
    },
    "hu": {
        _BEFORE: "nincs, nincsen, nincsenek, nem, sem, tagadja",
        _AFTER: """nincs, nincsen, nincsenek, nélkül, negatív, kizárható, tagad, nem volt,
            nem látható, nem észlelhető, nem igazolódott""",
        _FALSE: "nem zárható ki, nem csak",
        _BREAK: "de, azonban, viszont, kivéve",
    },
}
_LONGEST_CUE = 4
# In words that are neither spans nor the joints of a list, so a cue carries down a whole list.
_REACH_FORWARD, _REACH_BACK = 5, 3
_LONGEST_LIST = 10
_ALTERNATIVES = ("or", "nor", "eller", "vagy")
_JOINTS = frozenset((",", "/", "-", "or", "and", "any", "eller", "och", "vagy", "és"))


class Negation:
    """A language without cues has nothing negated."""

    def __init__(self, language: str) -> None:
        self._cues: dict[tuple[str, ...], set[str]] = {(";",): {_BREAK}}
        for role, phrases in _CUES.get(language, {}).items():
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
            met = any(lower[place] in _ALTERNATIVES for place in places[:_LONGEST_LIST])
            for place in places:
                if place in owners:
                    met = True
                    yield owners[place]
                    continue
                word = lower[place]
                reach -= word not in _JOINTS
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
