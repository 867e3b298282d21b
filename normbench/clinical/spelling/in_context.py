"""The default corrector of running text: the speller's options, weighed by their neighbours."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from normbench.clinical.knowledge import Knowledge
from normbench.clinical.lines import Line
from normbench.clinical.proposals import KEEP, SPELLING, Proposal, Proposals
from normbench.clinical.spelling.speller import Scores, Speller
from normbench.clinical.spelling.vocabulary import CLINICAL, DICTIONARY, LISTED, USED
from normbench.lm.kenlm_scorer import KenLMScorer

_CONTEXT_WEIGHT = 0.6
_NAME_BONUS, _ACRONYM_BONUS, _REAL_WORD_BONUS, _NEW_WORD_BONUS = 6.0, 8.0, 2.5, 1.0
_LONGEST_ACRONYM = 6
_HABIT_CONFIDENCE = 0.95
_JOIN_COST = 6.0
_UNKNOWN_PART, _RARE_PREFIX = math.log(1e-9), math.log(2e-5)
_UNKNOWN = "<unk>"


class Corrector:
    def __init__(
        self,
        knowledge: Knowledge,
        speller: Speller,
        habits: Mapping[str, str],
        model: KenLMScorer | None,
    ) -> None:
        """`habits` are the training notes' frequent misspellings, with their cures."""
        self._knowledge, self._speller = knowledge, speller
        self._habits, self._model = habits, model

    def propose(self, lines: Sequence[Line]) -> list[Proposals]:
        doubted = [list(self._doubted(line)) for line in lines]
        scores = self._speller.scores(
            line.words[place].key
            for line, places in zip(lines, doubted, strict=True)
            for place in places
        )
        results = []
        for line, places in zip(lines, doubted, strict=True):
            proposals = {}
            for place in places:
                key = line.words[place].key
                if key in self._habits:
                    shares = {self._habits[key]: _HABIT_CONFIDENCE, KEEP: 1 - _HABIT_CONFIDENCE}
                    proposals[place] = Proposal.of(SPELLING, shares, place)
                elif len(scores[key]) > 1:
                    weighed = self._in_context(line, place, scores[key])
                    proposals[place] = Proposal.of_scores(SPELLING, weighed, place)
            results.append(proposals | dict(self._joins(line)))
        return results

    def _doubted(self, line: Line) -> Iterator[int]:
        for place, word in enumerate(line.words):
            if (
                place not in line.locked
                and self._speller.doubts(word.key)
                and not self._knowledge.is_abbreviation(word.key)
            ):
                yield place

    def _in_context(self, line: Line, place: int, scores: Scores) -> Scores:
        word, scores = line.words[place], dict(scores)
        if line.is_mixed_case and not word.text.islower():
            if not word.text[1:].islower():
                if len(word.text) <= _LONGEST_ACRONYM:
                    scores[KEEP] += _ACRONYM_BONUS
            elif not line.opens_sentence(place) and line.key(place - 1) != ":":
                # A capital suits a brand of drug as well as it does a name.
                for form in scores:
                    if form != KEEP and form not in self._knowledge.drugs:
                        scores[form] -= _NAME_BONUS
        if self._model is None:
            return scores
        before = " ".join(w.symbol for w in line.words[max(place - 2, 0) : place])
        after = " ".join(w.symbol for w in line.words[place + 1 : place + 3])
        if before or after:
            # A small corpus favours any word that it knows over a right one that it lacks.
            is_word = self._knowledge.vocabulary.mark(word.key)
            scores[KEEP] += _REAL_WORD_BONUS if is_word else _NEW_WORD_BONUS
        score = self._model.log_probability
        for form in scores:
            # As it stands it counts as unknown, or the notes it came from would vouch for it.
            symbols = form or _UNKNOWN
            alone = sum(map(score, symbols.split()))
            scores[form] += _CONTEXT_WEIGHT * (score(f"{before} {symbols} {after}") - alone)
        return scores

    def _joins(self, line: Line) -> Iterator[tuple[int, Proposal]]:
        """Two pieces that make a word, where one of them is no word."""
        vocabulary = self._knowledge.vocabulary
        for place, (head, tail) in enumerate(pairwise(word.key for word in line.words)):
            if not vocabulary.mark(whole := head + tail) or line.gap(place + 1) != " ":
                continue
            if line.locked.isdisjoint((place, place + 1)) and self._are_pieces(head, tail):
                apart = sum(
                    vocabulary.prior(piece) if piece in vocabulary.numbers else _UNKNOWN_PART
                    for piece in (head, tail)
                )
                scores = {KEEP: apart, whole: vocabulary.prior(whole) - _JOIN_COST}
                if scores[whole] > apart:
                    yield place, Proposal.of_scores(SPELLING, scores, place + 1)

    def _are_pieces(self, head: str, tail: str) -> bool:
        knowledge, vocabulary = self._knowledge, self._knowledge.vocabulary
        if head in knowledge.profile.prefixes and vocabulary.mark(head + tail) & CLINICAL:
            return head not in vocabulary.numbers or vocabulary.prior(head) < _RARE_PREFIX
        if knowledge.needs_evidence and head + tail in knowledge.inventory.senses(head):
            return len(head) > 3 and tail not in knowledge.profile.stop_words  # abdo men
        return any(
            len(piece) > 2
            and not vocabulary.mark(piece) & (DICTIONARY | CLINICAL | USED | LISTED)
            and not knowledge.is_abbreviation(piece)
            and not knowledge.dictionaries.accepts(piece)
            for piece in (head, tail)
        )
