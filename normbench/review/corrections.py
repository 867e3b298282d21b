"""What was decided in the page, applied to the results of any run over files."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from operator import attrgetter

from normbench.core.changes import Change, Normalised
from normbench.core.checksums import fingerprint
from normbench.core.spans import share_letters
from normbench.core.tokens import Token
from normbench.languages.language import Language
from normbench.normalisers.base import Normaliser
from normbench.normalisers.policy import Policy
from normbench.review.cleaners import Cleaner
from normbench.review.decisions import Decision
from normbench.review.draft import Draft, by_line, lines_of, one_text
from normbench.review.rulings import Rulings, Setting
from normbench.review.words import UNCHANGED, ShownWord, cleaned_words, ranked_words, words_of


@dataclass(frozen=True)
class Corrections:
    """The decisions of one moment. They can be sent to other processes and machines."""

    decisions: tuple[Decision, ...] = ()

    @property
    def fingerprint(self) -> str:
        return fingerprint(map(repr, self.decisions))

    def applied(
        self,
        normaliser: Normaliser,
        results: Sequence[Normalised],
        *,
        keep: Collection[str] = (),
        replace: Mapping[str, str] | None = None,
    ) -> list[Normalised]:
        """The results for the texts of a document, as the page would show them.

        What is in `keep` or `replace` stays as the results have it.
        """
        if not self.decisions:
            return list(results)
        whole, language = one_text(results), normaliser.language
        draft = Draft(whole.original, mend=False)
        cleaner = normaliser if isinstance(normaliser, Cleaner) else None
        rulings = Rulings(self.decisions, language, cleaner)
        policy = Policy(language, keep, replace, 0.0)
        proposed = self._proposed(normaliser, draft, whole)
        ruled = []
        for passage, words in zip(draft.passages, proposed, strict=True):
            words = rulings.applied(Setting(passage), words)
            if decided := [word for word in words if word.status != "proposed"]:
                taken = _overridden(passage.text, language, policy) if keep or replace else set()
                ruled += [
                    word.as_change(passage.start) for word in decided if _is_free(word, taken)
                ]
        return by_line(_overruled(whole, ruled), [result.original for result in results])

    def _proposed(
        self, normaliser: Normaliser, draft: Draft, whole: Normalised
    ) -> list[list[ShownWord]]:
        """The words of each passage. The model is asked again only if there are votes to weigh."""
        if isinstance(normaliser, Cleaner):
            heeding = copy(normaliser)
            heeding.decisions = True
            return cleaned_words(heeding, [passage.text for passage in draft.passages])
        if any(decision.context for decision in self.decisions):
            lines = lines_of(draft.passages)
            ranked = zip(lines, ranked_words(normaliser, lines), strict=True)
            return [words for line, words in ranked if line]
        spans = [(passage.start, passage.end) for passage in draft.passages]
        return [words_of(part, normaliser.language) for part in share_letters(whole, spans)]


def _overridden(text: str, language: Language, policy: Policy) -> set[int]:
    """The offsets of what the user's lists keep or replace."""
    tokens = language.tokeniser.split(text)
    folded = [language.casing.fold(token.text) for token in tokens]
    places = policy.kept([token.text for token in tokens])
    places.update(place for place, word in enumerate(folded) if word in policy.replaced_words)
    for phrase in policy.replaced_phrases.find(folded, folded):
        places.update(range(phrase.start, phrase.end))
    return _offsets(tokens[place] for place in places)


def _overruled(result: Normalised, ruled: Sequence[Change]) -> Normalised:
    taken = _offsets(ruled)
    changes = [change for change in result.changes if _is_free(change, taken)]
    changes += (change for change in ruled if change.kind != UNCHANGED)
    return Normalised(result.original, tuple(sorted(changes, key=attrgetter("start"))))


def _offsets(stretches: Iterable[Token | Change]) -> set[int]:
    return {offset for stretch in stretches for offset in range(stretch.start, stretch.end)}


def _is_free(stretch: ShownWord | Change, taken: set[int]) -> bool:
    return taken.isdisjoint(range(stretch.start, stretch.end))
