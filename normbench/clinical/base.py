"""What the clinical methods share: the way from a note, through the safety rules, to changes."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain
from pathlib import Path
from typing import Any, Self

from normbench.clinical.abbreviations.defined import DefinedSenses
from normbench.clinical.abbreviations.inventory import key_of
from normbench.clinical.data import ClinicalData
from normbench.clinical.deciding import Decided, Decider, Reach
from normbench.clinical.knowledge import Knowledge
from normbench.clinical.lines import Line, listed_runs
from normbench.clinical.notes import Notes
from normbench.clinical.proposals import ABBREVIATION, SPELLING, Proposal, Proposals
from normbench.clinical.reading import NoteReader
from normbench.clinical.token_lists import by_token, candidates_of, over_token
from normbench.clinical.writing import Writer, Written
from normbench.core.changes import Normalised
from normbench.core.collector import collector_paused
from normbench.core.errors import NormbenchError, unknown_name
from normbench.normalisers.base import Candidate, Normaliser
from normbench.normalisers.policy import Keep, Policy, Replace
from normbench.normalisers.training_data import TrainingData
from normbench.review.decisions import Decision, DecisionStore, scope_of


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
        usage: str | None = None,
    ) -> None:
        """
        Args:
            spelling: Whether to correct spelling.
            expand: Whether to write abbreviations out.
            certainty: Below this confidence a word is flagged and left.
            decisions: Whether to heed the user's stored decisions.
            usage: Whose notes these are, such as `british`. By default each note shows it.
        """
        if not 0 <= certainty <= 1:
            raise NormbenchError(f"The certainty is {certainty}. Give a number from 0 to 1.")
        self.spelling, self.expand = spelling, expand
        self.certainty, self.decisions, self.usage = certainty, decisions, usage
        self.store = DecisionStore()

    def configure(self, **settings: Any) -> Self:
        """Change settings of a trained cleaner. None of them bears on what it has learned."""
        if unknown := settings.keys() - set(self.setting_names()):
            raise unknown_name("setting", min(unknown), self.setting_names())
        checked = type(self)(**{**self.settings, **settings})
        if checked.usage:
            self.knowledge.usages.require(checked.usage)
        self.spelling, self.expand = checked.spelling, checked.expand
        self.certainty, self.decisions = checked.certainty, checked.decisions
        self.usage = checked.usage
        return self

    @abstractmethod
    def study(self, notes: Notes, data: ClinicalData) -> None:
        """Learn what the method needs beyond `knowledge`."""

    @abstractmethod
    def judge(self, lines: Sequence[Line], decided: Decided) -> list[Proposals]:
        """What to make of the unlocked words of each line."""

    def learn(self, data: TrainingData) -> None:
        clinical = ClinicalData.of(data)
        knowledge, notes = Knowledge.gather(clinical)
        self._adopt(knowledge)
        self.study(notes, clinical)

    def write(self, folder: Path) -> None:
        self.knowledge.save(folder)

    def read(self, folder: Path) -> None:
        self._adopt(Knowledge.load(folder, self.language))

    def _adopt(self, knowledge: Knowledge) -> None:
        if self.usage:
            knowledge.usages.require(self.usage)
        self.knowledge, self.decider = knowledge, Decider(knowledge)
        self._reader, self._defined = NoteReader(knowledge), DefinedSenses(knowledge)

    @property
    def scope(self) -> str:
        return scope_of(self.language.code)

    @property
    def revision(self) -> str:
        return repr([d.id for d in self.store.all(self.scope)]) if self.decisions else ""

    def decision(self, text: str, start: int, end: int, replacement: str | None) -> Decision:
        """That a word is to be replaced, or to stay, in contexts like this one.

        Args:
            text: The note.
            start: Where the word starts in it.
            end: Where the word ends.
            replacement: What it is to be; None if it is to stay. An unsafe one is refused.
        """
        self._require_fitted()
        line, places = _words_at(self._read(text), start, end)
        form = None if replacement == text[start:end] else replacement
        if form and not self.decider.allows(line, places, form):
            self._require_offered(text, start, end, form)
        return self.decider.decision(line, places, form)

    def _require_offered(self, text: str, start: int, end: int, form: str) -> None:
        """What the cleaner itself suggests for a place, a person may choose for it."""
        for change in self.normalise(text).changes:
            is_here = change.start < end and start < change.end
            if is_here and form.lower() in map(
                str.lower, (change.replacement, *change.alternatives)
            ):
                return
        raise NormbenchError(
            f"Making '{form}' of '{text[start:end]}' would alter a number, unit, date, side, "
            "negation, drug, route, frequency or placeholder, which cleaning never does. "
            "Edit the note itself."
        )

    def travels(self, decision: Decision) -> bool:
        """Whether a decision may count beyond the place where it was made.

        Args:
            decision: One from the store.
        """
        reach = self.decider.reach(decision.original, decision.replacement)
        return reach == Reach.ANYWHERE or (reach == Reach.ITS_PLACE and not decision.words)

    def reinforce(self, result: Normalised) -> list[int]:
        """Record each change of a note that a person has approved, and give the decisions' ids.

        Args:
            result: What the cleaner made of the note.
        """
        made = result.without_flags().changes
        decisions = [self.decision(result.original, c.start, c.end, c.replacement) for c in made]
        return self.store.record(self.scope, decisions)

    @collector_paused()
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

    @collector_paused()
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
        return self._reader.read(text, self.usage)

    def _analyse(
        self, texts: Sequence[str], keep: Keep, replace: Replace
    ) -> Iterator[list[tuple[Line, Proposals]]]:
        policy, notes = Policy(self.language, keep, replace, 0.0), [self._read(t) for t in texts]
        lines = [line for note in notes for line in note]
        for line in lines if keep else ():
            line.kept |= policy.kept([word.text for word in line.words])
            line.locked |= line.kept
        defined = [self._defined.find(text, note) for text, note in zip(texts, notes, strict=True)]
        decided = self._decided()
        forced = {key_of(old): new for old, new in policy.replace.items()}
        judged = iter(self.judge(lines, decided))
        for note, definitions in zip(notes, defined, strict=True):
            results = [(line, next(judged)) for line in note]
            for line, proposals in results:
                if decided:
                    self.heed(line, proposals, decided)
                if self.expand:
                    self._defined.apply(line, proposals, definitions)
                for place, last, form in listed_runs(line, forced):
                    proposals[place] = Proposal(SPELLING, [(form, 1.0)], 1.0, last, is_ordered=True)
            yield results

    def _decided(self) -> Decided:
        merged: dict[str, list[Decision]] = {}
        for word, decisions in self.store.by_word(self.scope).items() if self.decisions else ():
            key = key_of(word)
            merged[key] = sorted([*merged.get(key, ()), *decisions], key=lambda d: d.id)
        return merged

    def heed(self, line: Line, proposals: Proposals, decided: Decided) -> None:
        """Let earlier decisions outvote the method."""
        wanted = ((SPELLING, self.spelling), (ABBREVIATION, self.expand))
        self.decider.heed(line, proposals, decided, [kind for kind, is_on in wanted if is_on])


def _words_at(note: Sequence[Line], start: int, end: int) -> tuple[Line, range]:
    """The words that a span touches, without the dot that an abbreviation takes with it."""
    for line in note:
        places = [at for at, word in enumerate(line.words) if word.start < end and start < word.end]
        if len(places) > 1 and line.key(places[-1]) == ".":
            places.pop()
        if places:
            return line, range(places[0], places[-1] + 1)
    raise NormbenchError(f"There is no word from {start} to {end}. Check the offsets.")
