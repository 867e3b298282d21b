"""From the probabilities of spans to the spans of a note, with the whole note in view."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from statistics import fmean

from normbench.terms.extraction.features import short_forms
from normbench.terms.extraction.memory import phrase_key
from normbench.terms.extraction.notes import Mark, Note

# F1 is best where a span is taken at well under even odds.
_LEAST_CHANCE = 0.27
_PULL_OF_REPEATS = 0.6
_SHORT_FORM_OF_MENTION, _SHORT_FORM_OF_OTHER = 0.5, 0.7


def choose(note: Note, chances: Mapping[Mark, float]) -> list[Mark]:
    balanced = {mark: chances[mark] for mark in chances if _is_balanced(note.words_of(mark))}
    agreed = _with_repeats(note, balanced)
    return _best(_with_abbreviations(note, agreed, _best(agreed)))


def _is_balanced(words: Sequence[str]) -> bool:
    return words.count("(") == words.count(")") and words.count("[") == words.count("]")


def _tokens(mark: Mark) -> list[tuple[int, int]]:
    return [(mark.sentence, place) for place in range(mark.start, mark.end)]


def _with_repeats(note: Note, chances: Mapping[Mark, float]) -> dict[Mark, float]:
    """A phrase that is plainly a mention in one sentence is likely to be one in the next."""
    repeats = defaultdict[str, list[Mark]](list)
    covering = defaultdict[tuple[int, int], list[Mark]](list)
    for mark in chances:
        repeats[phrase_key(note.words_of(mark))].append(mark)
        for token in _tokens(mark):
            covering[token].append(mark)
    agreed = {}
    for marks in repeats.values():
        own = [chances[mark] for mark in marks]
        shared = (max(own) + fmean(own)) / 2
        for mark in marks:
            around = (
                other for other in covering[mark.sentence, mark.start] if other.end >= mark.end
            )
            unclaimed = 1 - sum(chances[other] for other in around if other != mark)
            agreed[mark] = chances[mark] + _PULL_OF_REPEATS * (shared * unclaimed - chances[mark])
    return agreed


def _with_abbreviations(
    note: Note, chances: Mapping[Mark, float], chosen: Sequence[Mark]
) -> dict[Mark, float]:
    """An abbreviation is a mention if its long form is one, and otherwise less likely so."""
    phrases = {note.span(mark).text.lower() for mark in chosen} | note.earlier_mentions
    everything = "\n".join(phrases)
    result = dict(chances)
    for sentence in range(len(note.sentences)):
        for start, end, long in short_forms(note, sentence):
            mark = Mark(sentence, start, end)
            if long.lower() in phrases:
                result[mark] = max(result.get(mark, 0), _SHORT_FORM_OF_MENTION)
            elif mark in result and long.lower() not in everything:
                result[mark] *= _SHORT_FORM_OF_OTHER
    return result


def _best(chances: Mapping[Mark, float]) -> list[Mark]:
    chosen, taken = [], set[tuple[int, int]]()
    for mark in sorted(chances, key=chances.__getitem__, reverse=True):
        if chances[mark] > _LEAST_CHANCE and taken.isdisjoint(_tokens(mark)):
            chosen.append(mark)
            taken.update(_tokens(mark))
    return sorted(chosen)
