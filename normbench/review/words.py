"""What a model makes of every word, also of those that it leaves alone."""

from collections.abc import Iterable, Sequence
from itertools import chain, islice
from operator import attrgetter
from typing import Literal, NamedTuple

from normbench.core.changes import FLAG, Change, Normalised, kind_of_change
from normbench.core.tokens import Token, has_letter, is_word
from normbench.languages.language import Language
from normbench.normalisers.base import OPTIONS, Candidate, Normaliser
from normbench.normalisers.documents import reading_documents
from normbench.normalisers.line_changes import text_changes
from normbench.normalisers.policy import Policy

UNCHANGED = "unchanged"
UNSURE = 0.6
"""Below this confidence a word is marked for checking."""

Status = Literal["proposed", "learned", "decided", "locked"]


class ShownWord(NamedTuple):
    """`start` and `end` count from the start of its passage."""

    start: int
    end: int
    original: str
    options: Sequence[Candidate]
    """The first is the result."""
    kind: str
    status: Status = "proposed"
    decision: int = 0
    """The id of the decision for its very place, if there is one."""
    is_name: bool = False
    """Whether its file marks it as a name, in which only letter forms change."""

    @property
    def form(self) -> str:
        return self.options[0].form

    @property
    def confidence(self) -> float:
        return self.options[0].confidence

    def as_change(self, shift: int) -> Change:
        (form, confidence), *others = self.options
        start, end = self.start + shift, self.end + shift
        listed = tuple(other.form for other in others)
        return Change(start, end, self.original, form, self.kind, confidence, listed)


def kind_of(original: str, form: str) -> str:
    return UNCHANGED if form == original else kind_of_change(original, form)


def ranked_words(normaliser: Normaliser, lines: Sequence[str]) -> list[list[ShownWord]]:
    """`rank` tells how sure the model is of an unchanged word, which its changes do not."""
    if reader := reading_documents(normaliser):
        by_text, all_ranked = reader.rank_passages(lines, OPTIONS)
        tokenised = [list(chain.from_iterable(its_lines)) for its_lines in by_text]
    else:
        tokenised = [normaliser.language.tokeniser.split(line) for line in lines]
        all_ranked = normaliser.rank([[t.text for t in tokens] for tokens in tokenised], OPTIONS)
    ranked, policy = iter(all_ranked), Policy(normaliser.language, (), None, 0.0)
    results = []
    for line, tokens in zip(lines, tokenised, strict=True):
        candidates = list(islice(ranked, len(tokens)))
        words = [
            ShownWord(start, end, text, options, kind_of(text, options[0].form))
            for (text, start, end), options in zip(tokens, candidates, strict=True)
            if is_word(text) or options[0].form != text
        ]
        if _depends_on_neighbours(normaliser, tokens, candidates):
            words = [word for word in words if has_letter(word.original)]
            spans = {word[:2] for word in words}
            changes = text_changes(line, tokens, candidates, policy, normaliser.joins)
            words = _overlaid(words, (new for new in changes if (new.start, new.end) not in spans))
        results.append(words)
    return results


def cleaned_words(cleaner: Normaliser, notes: Sequence[str]) -> list[list[ShownWord]]:
    """A cleaner flags its doubts, so every other word counts as certain."""
    return [words_of(result, cleaner.language) for result in cleaner.normalise_texts(notes)]


def words_of(result: Normalised, language: Language) -> list[ShownWord]:
    """The changes, among the words that stay."""
    unchanged = (
        ShownWord(start, end, text, [Candidate(text, 1.0)], UNCHANGED)
        for text, start, end in language.tokeniser.split(result.original)
        if is_word(text)
    )
    return _overlaid(unchanged, result.changes)


def _depends_on_neighbours(
    normaliser: Normaliser, tokens: Sequence[Token], candidates: Sequence[Sequence[Candidate]]
) -> bool:
    """Whether words join or a sign becomes a word: only `normalise` knows the rules for those."""
    texts, forms = [token.text for token in tokens], [options[0].form for options in candidates]
    if any(old != new and not has_letter(old) for old, new in zip(texts, forms, strict=True)):
        return True
    fold, joins = normaliser.language.casing.fold, normaliser.joins
    return bool(joins) and any(joins.find(list(map(fold, texts)), list(map(fold, forms))))


def _overlaid(words: Iterable[ShownWord], changes: Iterable[Change]) -> list[ShownWord]:
    changed = list(map(_word_of, changes))
    taken = {offset for word in changed for offset in range(word.start, word.end)}
    free = (word for word in words if taken.isdisjoint(range(word.start, word.end)))
    return sorted([*free, *changed], key=attrgetter("start"))


def _word_of(change: Change) -> ShownWord:
    # A flag's confidence is that of its first alternative, not of the word that stays.
    confidence = min(1 - change.confidence, 0.5) if change.kind == FLAG else change.confidence
    options = [Candidate(change.replacement, confidence)]
    options += (Candidate(form, 0.0) for form in change.alternatives)
    return ShownWord(change.start, change.end, change.original, options, change.kind)
