"""The senses that a note gives its own abbreviations. The definitions themselves stay."""

from collections.abc import Mapping, Sequence

from normbench.clinical.abbreviations.definitions import Definition, find_definitions
from normbench.clinical.abbreviations.inventory import key_of, words_of
from normbench.clinical.knowledge import Knowledge
from normbench.clinical.lines import Line, listed_runs
from normbench.clinical.names import Names
from normbench.clinical.proposals import ABBREVIATION, Proposal, Proposals
from normbench.clinical.spelling.vocabulary import DICTIONARY


class DefinedSenses:
    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge, self._profile, self._names = knowledge, knowledge.profile, Names(knowledge)

    def find(self, text: str, note: Sequence[Line]) -> dict[str, str]:
        """By the abbreviation's key. Locks each abbreviation where it is defined."""
        if "(" not in text:
            return {}
        definitions = find_definitions(text, by_initials=self._knowledge.needs_evidence)
        starts = {definition.start for definition in definitions}
        for line in note:
            line.locked.update(at for at, word in enumerate(line.words) if word.start in starts)
        senses = {}
        for definition in definitions:
            if self._defines(text, definition):
                key = key_of(definition.abbreviation)
                senses[key] = definition.long_form
                if mark := self._profile.plural_mark:
                    senses.setdefault(key + mark, self._profile.plural(definition.long_form))
        return senses

    def _defines(self, text: str, definition: Definition) -> bool:
        """`CT (chest)` defines nothing, and nor does `Anna Field (AF)`."""
        short, long_form = definition.abbreviation, definition.long_form
        known = [words_of(sense) for sense in self._knowledge.inventory.senses(short)]
        if words_of(long_form) in known:
            return True
        if known and len(words_of(long_form)) == 1:
            return False
        if not self._knowledge.needs_evidence:
            return True
        start = max(text.rfind(long_form, 0, definition.start), 0)
        before = words_of(text[max(start - 20, 0) : start])
        return not self._names.is_person(long_form, before[-1] if before else "")

    def apply(self, line: Line, proposals: Proposals, senses: Mapping[str, str]) -> None:
        """A note that defines IS or US still holds the ordinary words."""
        for place, last, sense in listed_runs(line, senses):
            word = line.words[place]
            in_dictionary = self._knowledge.vocabulary.mark(word.key) & DICTIONARY
            is_plain = word.key in self._profile.stop_words or (
                line.is_mixed_case and in_dictionary
            )
            if not is_plain or (line.is_mixed_case and word.text[:2].isupper()):
                proposals[place] = Proposal(ABBREVIATION, [(sense, 1.0)], 1.0, last)
