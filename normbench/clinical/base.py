"""What the clinical methods share: reading notes, the safety rules, decisions and case."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, chain
from pathlib import Path
from typing import TypeVar

from normbench.clinical.abbreviations.definitions import find_definitions
from normbench.clinical.abbreviations.inventory import key_of, words_of
from normbench.clinical.data import ClinicalData
from normbench.clinical.knowledge import Knowledge
from normbench.clinical.lines import Line
from normbench.clinical.notes import Notes
from normbench.clinical.proposals import ABBREVIATION, KEEP, SPELLING, Proposal, Proposals
from normbench.clinical.spelling.vocabulary import DICTIONARY
from normbench.clinical.token_lists import by_token, candidates_of, over_token
from normbench.clinical.votes import votes
from normbench.clinical.writing import Writer, Written
from normbench.core.changes import FLAG, Normalised
from normbench.core.errors import NormbenchError
from normbench.normalisers.base import Candidate, Normaliser
from normbench.normalisers.policy import Keep, Policy, Replace
from normbench.normalisers.training_data import TrainingData
from normbench.review.decisions import WINDOW, Decision, DecisionStore, scope_of

Decided = Mapping[str, Sequence[Decision]]

_Value = TypeVar("_Value")
_LONGEST_PHRASE = 3
# A known word may well mean something else in an unlike context; a misspelling does not.
_VOTE_ELSEWHERE = {True: 0.4, False: 5.0}


class ClinicalNormaliser(Normaliser):
    """A method implements `study` and `judge`; nothing that it proposes bypasses the guard."""

    knowledge: Knowledge
    decision_key = staticmethod(key_of)

    def __init__(
        self,
        spelling: bool = True,
        expand: bool = True,
        certainty: float = 0.0,
        decisions: bool = False,
    ) -> None:
        """Below `certainty` a word is flagged and left. `decisions` turns on the user's store."""
        if not 0 <= certainty <= 1:
            raise NormbenchError(f"The certainty is {certainty}. Give a number from 0 to 1.")
        self.spelling, self.expand = spelling, expand
        self.certainty, self.decisions = certainty, decisions
        self.store = DecisionStore()

    @abstractmethod
    def study(self, notes: Notes, data: ClinicalData) -> None:
        """Learn what the method needs beyond `knowledge`."""

    @abstractmethod
    def judge(self, lines: Sequence[Line], decided: Decided) -> list[Proposals]:
        """What to make of the unlocked words of each line."""

    def learn(self, data: TrainingData) -> None:
        clinical = ClinicalData.of(data)
        self.knowledge, notes = Knowledge.gather(clinical)
        self.study(notes, clinical)

    def write(self, folder: Path) -> None:
        self.knowledge.save(folder)

    def read(self, folder: Path) -> None:
        self.knowledge = Knowledge.load(folder, self.language)

    @property
    def scope(self) -> str:
        return scope_of(self.language.code)

    @property
    def revision(self) -> str:
        return repr([d.id for d in self.store.all(self.scope)]) if self.decisions else ""

    def decision(self, text: str, start: int, end: int, replacement: str | None) -> Decision:
        """That `text[start:end]` is to be `replacement`, or to stay, in contexts like this one."""
        self._require_fitted()
        for line in self._read(text):
            places = [at for at, w in enumerate(line.words) if w.start < end and start < w.end]
            if places:
                original = text[line.words[places[0]].start : line.words[places[-1]].end]
                form = original if replacement in (None, text[start:end]) else replacement or ""
                is_locked = not line.locked.isdisjoint(places)
                if form != original and (
                    is_locked or not self.knowledge.guard.allows(original, form)
                ):
                    raise NormbenchError(
                        "That would alter a number, unit, date, side, negation, drug or "
                        "placeholder, which cleaning never does. Edit the note itself."
                    )
                casing = self.language.casing
                if form != original and form == casing.restore(original, casing.fold(form)):
                    form = casing.fold(form)  # its capitals were those of this one place
                return Decision(original, form, tuple(line.context(places[0], WINDOW)))
        raise NormbenchError(f"There is no word from {start} to {end}. Check the offsets.")

    def reinforce(self, result: Normalised) -> list[int]:
        """Record each change of a note that a person has approved, and give the decisions' ids."""
        made = [change for change in result.changes if change.kind != FLAG]
        decisions = [self.decision(result.original, c.start, c.end, c.replacement) for c in made]
        return self.store.record(self.scope, decisions)

    def normalise_texts(
        self,
        texts: Sequence[str],
        *,
        keep: Keep = (),
        replace: Replace = None,
        min_confidence: float = 0.0,
    ) -> list[Normalised]:
        """A text is a note: an abbreviation that it defines has that sense throughout it."""
        writer = self._writer(min_confidence)
        return [
            Normalised(text, tuple(change for line in note for change in writer.changes(*line)))
            for text, note in zip(texts, self._analyse(texts, keep, replace), strict=True)
        ]

    def normalise_sentences(
        self,
        sentences: Sequence[Sequence[str]],
        *,
        keep: Keep = (),
        replace: Replace = None,
        min_confidence: float = 0.0,
    ) -> list[Normalised]:
        writer, results = self._writer(min_confidence), []
        for sentence, changes in zip(
            sentences, self._in_tokens(sentences, writer, keep, replace), strict=True
        ):
            starts = accumulate((len(token) + 1 for token in sentence), initial=0)
            whole = (
                over_token(token, start, [change for change, _ in found])
                for token, start, found in zip(sentence, starts, changes, strict=False)
                if found
            )
            results.append(Normalised(" ".join(sentence), tuple(whole)))
        return results

    def rank(
        self,
        sentences: Sequence[Sequence[str]],
        limit: int = 1,
        replace: Replace = None,
    ) -> list[list[Candidate]]:
        if limit < 1:
            raise ValueError("limit must be at least 1")
        changes = chain.from_iterable(self._in_tokens(sentences, self._writer(0.0), (), replace))
        return [
            candidates_of(token, found)[:limit]
            for token, found in zip(chain.from_iterable(sentences), changes, strict=True)
        ]

    def _in_tokens(
        self,
        sentences: Sequence[Sequence[str]],
        writer: Writer,
        keep: Keep,
        replace: Replace,
    ) -> list[list[list[Written]]]:
        if any(isinstance(part, str) for part in (sentences, *sentences)):
            raise TypeError("A sentence must be a list of tokens. For a string, call normalise().")
        notes = self._analyse([" ".join(sentence) for sentence in sentences], keep, replace)
        return [
            by_token(sentence, [found for line in note for found in writer.with_candidates(*line)])
            for sentence, note in zip(sentences, notes, strict=True)
        ]

    def propose(self, sentences: Sequence[Sequence[str]], limit: int) -> list[list[Candidate]]:
        return self.rank(sentences, limit)

    def _writer(self, min_confidence: float) -> Writer:
        self._require_fitted()
        return Writer(self.knowledge, max(min_confidence, self.certainty))

    def _read(self, text: str) -> list[Line]:
        lines = list(self.knowledge.reader.lines(text))
        for line in lines:
            self.knowledge.guard.lock(line)
        return lines

    def _analyse(
        self, texts: Sequence[str], keep: Keep, replace: Replace
    ) -> Iterator[list[tuple[Line, Proposals]]]:
        policy, notes = Policy(self.language, keep, replace, 0.0), [self._read(t) for t in texts]
        lines = [line for note in notes for line in note]
        for line in lines if keep else ():
            line.locked |= policy.kept([word.text for word in line.words])
        defined = [self._definitions(text, note) for text, note in zip(texts, notes, strict=True)]
        decided = self._decided()
        forced = {key_of(old): new for old, new in policy.replace.items()}
        judged = iter(self.judge(lines, decided))
        for note, definitions in zip(notes, defined, strict=True):
            results = [(line, next(judged)) for line in note]
            for line, proposals in results:
                if decided:
                    self.heed(line, proposals, decided)
                self._apply_definitions(line, proposals, definitions)
                for place, last, form in _matches(line, forced):
                    proposals[place] = Proposal(SPELLING, [(form, 1.0)], 1.0, last, is_ordered=True)
            yield results

    def _decided(self) -> Decided:
        merged: dict[str, list[Decision]] = {}
        for word, decisions in self.store.by_word(self.scope).items() if self.decisions else ():
            key = key_of(word)
            merged[key] = sorted([*merged.get(key, ()), *decisions], key=lambda d: d.id)
        return merged

    def _definitions(self, text: str, note: list[Line]) -> dict[str, str]:
        """The senses that a note gives its abbreviations. The definitions themselves stay."""
        defined, profile = {}, self.knowledge.profile
        found = find_definitions(text) if "(" in text else []
        for short, long_form, *_ in found:
            known = [words_of(sense) for sense in self.knowledge.inventory.senses(short)]
            # `CT (chest)` defines nothing.
            if self.expand and (
                len(words := words_of(long_form)) > 1 or not known or words in known
            ):
                defined[key_of(short)] = long_form
                if profile.plural_mark:
                    defined.setdefault(
                        key_of(short) + profile.plural_mark, profile.plural(long_form)
                    )
        starts = {definition.start for definition in found}
        for line in note if starts else ():
            line.locked.update(at for at, word in enumerate(line.words) if word.start in starts)
        return defined

    def _apply_definitions(self, line: Line, proposals: Proposals, senses: dict[str, str]) -> None:
        """A note that defines IS or US still holds the ordinary words."""
        for place, last, sense in _matches(line, senses):
            word = line.words[place]
            is_plain = word.key in self.knowledge.profile.stop_words or (
                line.is_mixed_case and self.knowledge.vocabulary.mark(word.key) & DICTIONARY
            )
            if not is_plain or (line.is_mixed_case and word.text[:2].isupper()):
                proposals[place] = Proposal(ABBREVIATION, [(sense, 1.0)], 1.0, last)

    def heed(self, line: Line, proposals: Proposals, decided: Decided) -> None:
        """Let earlier decisions outvote the method."""
        for place, last, decisions in _matches(line, decided):
            word, old = line.words[place], proposals.get(place)
            is_abbreviation = word.key in self.knowledge.inventory
            kind = old.kind if old else ABBREVIATION if is_abbreviation else SPELLING
            is_short = is_abbreviation or len(decisions[-1].replacement) > len(word.key) + 3
            if not (self.expand if is_short and last == place else self.spelling):
                continue
            weights = dict(old.options) if old else {KEEP: 1.0}
            spelled = {form.lower(): form for form in weights}
            is_known = is_abbreviation or bool(self.knowledge.vocabulary.mark(word.key))
            elsewhere = _VOTE_ELSEWHERE[is_known and last == place]
            cast = votes(
                decisions, line.context(place, WINDOW), elsewhere, self.knowledge.profile.stop_words
            )
            for form, weight in cast.items():
                stays = key_of(form) == key_of(decisions[0].original)
                form = KEEP if stays else spelled.setdefault(form.lower(), form)
                weights[form] = weights.get(form, 0.0) + weight
            new = Proposal.of(ABBREVIATION if is_short and last == place else kind, weights, last)
            if new.options[0][0].lower() in {form.lower() for form in cast} | {KEEP}:
                proposals[place] = new._replace(is_ordered=True)


def _matches(line: Line, table: Mapping[str, _Value]) -> Iterator[tuple[int, int, _Value]]:
    """The unlocked words, and runs of a few, that the table lists."""
    for place, word in enumerate(line.words if table else ()):
        for last in range(place, min(place + _LONGEST_PHRASE, len(line.words))):
            if last in line.locked:
                break
            key = (
                word.key if last == place else key_of(line.text[word.start : line.words[last].end])
            )
            if key in table:
                yield place, last, table[key]
