"""That no list holds a word is no evidence that it is wrong. This says what is."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from rapidfuzz.distance import OSA, Prefix

from normbench.clinical.knowledge import Knowledge
from normbench.clinical.lines import Line
from normbench.clinical.proposals import KEEP, Proposal, Proposals
from normbench.clinical.spelling.channel import accents_gained, sounds_of
from normbench.clinical.spelling.speller import Speller
from normbench.clinical.spelling.vocabulary import CLINICAL, DICTIONARY, LISTED, NAME, USED

# Costs of edits, of which one that nothing explains costs 1.
_SLIP_OF_THE_EAR, _LIKELY_SLIP, _TWO_SMALL_SLIPS = 0.5, 0.6, 0.9
_SHORT, _LONG, _VERY_LONG = 4, 8, 11
_SHORTEST_FINDING, _RIVAL_FINDING = 7, 0.03
_MOST_ODDS = 8.0
_MOST_KEPT = 0.3
_ENOUGH_NOTES = 100_000
# The odds that a correction needs, as logarithms. The fewer right words are unknown, the lower.
_NEEDED_OF_STARTER, _NEEDED_OF_TRAINED = 0.5, -2.0
_MORE_FOR_A_NAME, _MORE_IF_REPEATED, _MOST_FOR_CARE = 0.5, 1.0, 2.5
_CLEAR_SLIP, _WORDS_A_SLIP = 3.0, 150
_EVERYDAY_WORD = 1e-5
_NEARBY_CHARACTERS = 5000


class Signs(NamedTuple):
    """What tells a misspelling from a right word that no list holds."""

    always: float
    odds_against_staying: float
    cost: float
    further_edits: float
    is_swap: float
    shortness: float
    first_letter_differs: float
    only_ending_differs: float
    is_well_formed: float
    has_medical_ending: float
    is_in_general_text: float
    form_is_clinical: float
    form_is_unlisted: float
    form_is_split: float
    form_commonness: float
    form_is_longer: float
    form_is_name: float
    is_far_in_sound: float


WEIGHTS = Signs(
    always=-2.55,
    odds_against_staying=0.51,
    cost=1.37,
    further_edits=-0.95,
    is_swap=1.68,
    shortness=-0.14,
    first_letter_differs=-0.83,
    only_ending_differs=-0.63,
    is_well_formed=-1.79,
    has_medical_ending=-0.59,
    is_in_general_text=0.77,
    form_is_clinical=0.1,
    form_is_unlisted=-0.15,
    form_is_split=-0.51,
    form_commonness=0.36,
    form_is_longer=0.89,
    form_is_name=-0.79,
    is_far_in_sound=-0.9,
)
"""Of a logistic regression, which `benchmarks/clinical_evidence.py` fits."""


class Evidence:
    def __init__(self, knowledge: Knowledge, speller: Speller) -> None:
        self._knowledge, self._speller = knowledge, speller
        self._profile, self._vocabulary = knowledge.profile, knowledge.vocabulary
        self._formation = speller.formation
        is_trained = self._vocabulary.total >= _ENOUGH_NOTES
        self._needed = _NEEDED_OF_TRAINED if is_trained else _NEEDED_OF_STARTER

    def sift(self, note: Sequence[Line], guesses: Sequence[Proposals]) -> list[Proposals]:
        """Drop the corrections of right words, and mark as doubtful those that are mere guesses."""
        care = self._care(note, guesses)
        return [self._sifted(line, own, care) for line, own in zip(note, guesses, strict=True)]

    def _care(self, note: Sequence[Line], guesses: Sequence[Proposals]) -> float:
        """The log of how much rarer slips are in this note than in a hurried one.

        In a long report with no clear slip, an unknown word is most likely a term.
        """
        clear_slips = sum(
            self._odds(line.key(place), proposal) > _CLEAR_SLIP
            for line, own in zip(note, guesses, strict=True)
            for place, proposal in own.items()
            if proposal.last == place
        )
        expected = sum(len(line.words) for line in note) / _WORDS_A_SLIP
        return min(max(math.log((expected + 1) / (clear_slips + 1)), 0.0), _MOST_FOR_CARE)

    def _sifted(self, line: Line, proposals: Proposals, care: float) -> Proposals:
        sifted = {}
        for place, proposal in proposals.items():
            word, form = line.key(place), best_form(proposal)
            if proposal.last > place:
                if self._may_join(line, place):
                    sifted[place] = proposal
            elif self._is_evident(line, place, proposal, care):
                sifted[place] = self._in_own_spelling(line, word, _without_staying(proposal))
            elif not (self._formation.explains(word) or self._formation.is_latin_for(word, form)):
                sifted[place] = proposal._replace(is_doubtful=proposal.options[0][0] != KEEP)
        return sifted

    def signs(self, word: str, proposal: Proposal) -> Signs:
        form, shares, vocabulary = best_form(proposal), dict(proposal.options), self._vocabulary
        odds = math.log(shares[form] + 1e-9) - math.log(shares.get(KEEP, 0.0) + 1e-9)
        edits, is_split = OSA.distance(word, form), " " in form
        differs = edits > 1 or word[0] != form[0]
        sounds_differ = differs and not self._sound_alike(word, form)
        return Signs(
            always=1.0,
            odds_against_staying=max(min(odds, _MOST_ODDS), -_MOST_ODDS),
            cost=_LIKELY_SLIP if is_split else self._speller.cost(word, form),
            further_edits=edits - 1,
            is_swap=sorted(word) == sorted(form),
            shortness=max(_LONG - len(word), 0),
            first_letter_differs=word[0] != form[0] and sounds_differ,
            only_ending_differs=_differs_at_end(word, form),
            is_well_formed=self._formation.explains(word),
            has_medical_ending=self._formation.has_ending(word),
            is_in_general_text=vocabulary.general_probability(word) > 0,
            form_is_clinical=bool(vocabulary.mark(form) & CLINICAL or vocabulary.count(form)),
            form_is_unlisted=not is_split and not vocabulary.mark(form),
            form_is_split=is_split,
            form_commonness=math.log10(1 + 1e8 * vocabulary.general_probability(form)),
            form_is_longer=len(form) > len(word),
            form_is_name=vocabulary.mark(form) == NAME,
            is_far_in_sound=edits > 1 and sounds_differ,
        )

    def _sound_alike(self, word: str, form: str) -> bool:
        return len(set(sounds_of([word, form], self._profile))) == 1

    def _odds(self, word: str, proposal: Proposal) -> float:
        """That the word is misspelt, as a logarithm."""
        signs = self.signs(word, proposal)
        return sum(sign * weight for sign, weight in zip(signs, WEIGHTS, strict=True))

    def _in_own_spelling(self, line: Line, word: str, proposal: Proposal) -> Proposal:
        """Haemoptsis is a slip for haemoptysis, however much commoner hemoptysis is."""
        (best, share), *others = proposal.options
        for usage in self._profile.usages:
            variant = self._knowledge.usages.spelled(best, usage)
            more_edits = OSA.distance(word, variant) - OSA.distance(word, best)
            shows_it = more_edits < 0 or (more_edits == 0 and line.usage == usage)
            if variant != best and shows_it and self._vocabulary.mark(variant):
                share += dict(others).get(variant, 0.0)
                options = [(variant, share), *(other for other in others if other[0] != variant)]
                return proposal._replace(options=options, confidence=share)
        return proposal

    def _may_join(self, line: Line, place: int) -> bool:
        """Chu RN is no churn."""
        head, tail = line.words[place : place + 2]
        if line.is_mixed_case and not (tail.text.islower() and head.text[1:].islower()):
            return False
        is_own_sense = head.key + tail.key in self._knowledge.inventory.senses(head.key)
        if is_own_sense or head.key in self._profile.prefixes:
            return True
        return not any(word.key in self._knowledge.inventory for word in (head, tail))

    def _is_evident(self, line: Line, place: int, proposal: Proposal, care: float) -> bool:
        word, form = line.key(place), best_form(proposal)
        if self._vocabulary.mark(word) & DICTIONARY or self._is_acronym(line, place):
            return False
        is_half = line.gap(place + 1) == "- " and word.endswith(
            tuple(self._profile.formation.links)
        )  # cerebro- and cardiovascular
        if is_half or self._has_rival_finding(word, form, proposal):
            return False
        if self._is_plural_of_term(word):
            return False
        if self._knowledge.begins_term(word) and len(form) <= len(word) == _SHORT:
            return False  # prot is protein sooner than port
        if self._profile.language.compounds or not self._knowledge.has_dictionary:
            return self._is_plain_slip(line, place, proposal)
        needed = _NEEDED_OF_STARTER if self._knowledge.is_foreign(line.usage) else self._needed
        if self._may_be_name(line, place) or word.endswith(self._profile.drug_endings):
            is_term = form in self._knowledge.drugs or self._vocabulary.mark(form) & CLINICAL
            if not is_term or OSA.distance(word, form) > 1:
                return False
        if self._may_be_name(line, place):
            needed = _NEEDED_OF_STARTER + _MORE_FOR_A_NAME
        elif line.is_mixed_case and line.words[place].text.istitle():
            # It opens a sentence, as a brand or a surname may.
            is_score = len(word) <= _LONG and line.key(place + 1).isdigit()  # Centor 3
            if is_score or not self._is_usual_slip(word, form):
                return False
            needed = max(needed, _NEEDED_OF_STARTER)
        if needed < _NEEDED_OF_STARTER:
            # What a trained model has never seen is no likelier a slip, where there are none.
            needed += (_NEEDED_OF_STARTER - needed) * care / _MOST_FOR_CARE
        if _is_repeated(line, place):
            needed += _MORE_IF_REPEATED
        return self._odds(word, proposal) > needed + care

    def _is_plural_of_term(self, word: str) -> bool:
        """A dictionary lists its own plurals, but a list of terms seldom does."""
        singular = self._profile.singular(word)
        marks = self._vocabulary.mark(singular)
        is_term = bool(marks & (CLINICAL | LISTED)) and not marks & DICTIONARY
        return is_term and singular != word and self._profile.plural(singular) == word

    def _is_usual_slip(self, word: str, form: str) -> bool:
        """A likely one, in a word that notes use. Brands are coined near words: Sular, Rytary."""
        vocabulary = self._vocabulary
        if " " in form or not vocabulary.mark(form) & (DICTIONARY | CLINICAL | USED):
            return False
        if form in self._knowledge.drugs:
            return self._sound_alike(word, form)
        cost = self._speller.cost(word, form)
        if vocabulary.mark(form) & CLINICAL or vocabulary.count(form) > 1:
            return cost <= _LIKELY_SLIP or len(word) > _LONG
        is_near = cost <= _LIKELY_SLIP or (len(word) > _LONG and cost <= _TWO_SMALL_SLIPS)
        return is_near and vocabulary.general_probability(form) >= _EVERYDAY_WORD

    def _is_plain_slip(self, line: Line, place: int, proposal: Proposal) -> bool:
        """Where words are compounded freely or no dictionary is at hand, most unknown are right."""
        word, form = line.key(place), best_form(proposal)
        if dict(proposal.options).get(KEEP, 0.0) > _MOST_KEPT:
            return False
        if self._formation.explains(word) or self._formation.is_latin_for(word, form):
            return False
        if " " in form:
            return self._knowledge.has_dictionary or self._vocabulary.total > 0
        cost, marks = self._speller.cost(word, form), self._vocabulary.mark(form)
        is_term = bool(marks & (CLINICAL | LISTED | USED) or self._vocabulary.count(form))
        if accents_gained(word, form) > 0:
            return is_term or self._knowledge.has_dictionary
        # Another ending makes another form, and a short term is near many: arterit, artrit.
        is_short_term = (len(word) <= _LONG or not is_term) and self._formation.has_ending(word)
        if is_short_term or self._speller.are_forms_of_one_word(word, form):
            return is_term and cost <= _SLIP_OF_THE_EAR and not _differs_at_end(word, form)
        if _differs_at_end(word, form) and not is_term:
            return False
        if self._may_be_name(line, place) or len(word) <= _SHORT:
            return is_term and cost <= _LIKELY_SLIP
        if cost <= _SLIP_OF_THE_EAR and (is_term or self._knowledge.has_dictionary):
            return True
        # Exchange any one letter and a right word is often another: infekció, injekció.
        is_exchange = len(word) == len(form) and len(word) <= _VERY_LONG
        if is_exchange and not is_term and sorted(word) != sorted(form):
            return False
        is_near = cost <= _LIKELY_SLIP or (OSA.distance(word, form) == 1 and not is_exchange)
        return is_near and (is_term or (self._knowledge.has_dictionary and len(word) > _LONG))

    def _is_acronym(self, line: Line, place: int) -> bool:
        text = line.words[place].text
        if text.isupper():
            return len(text) <= (_SHORT + 2 if line.is_mixed_case else _SHORT - 1)
        return not text[2:].islower()  # eGFR, FeverPAIN

    def _may_be_name(self, line: Line, place: int) -> bool:
        if not line.is_mixed_case or line.words[place].text.islower():
            return False
        return line.key(place - 1)[0].isalnum() and not line.gap(place).strip()

    def _has_rival_finding(self, word: str, form: str, proposal: Proposal) -> bool:
        """Hyptension is nearly as near hypertension as hypotension, whichever is the commoner."""
        cost = self._speller.cost
        for opposite in filter(self._vocabulary.mark, self._profile.opposites_of(form)):
            if cost(word, opposite) <= cost(word, form) + _LIKELY_SLIP:
                return True
        return self._is_finding(form) and any(
            share > _RIVAL_FINDING
            and self._is_finding(rival)
            and OSA.distance(word, rival) <= OSA.distance(word, form)
            and not self._speller.are_forms_of_one_word(form, rival)
            for rival, share in proposal.options
            if rival != form
        )

    def _is_finding(self, word: str) -> bool:
        return len(word) >= _SHORTEST_FINDING and bool(self._vocabulary.mark(word) & CLINICAL)


def best_form(proposal: Proposal) -> str:
    return next(form for form, _ in proposal.options if form != KEEP)


def _differs_at_end(word: str, form: str) -> bool:
    return Prefix.similarity(word, form) >= max(len(word) - 2, _SHORT)


def _is_repeated(line: Line, place: int) -> bool:
    """A slip of the fingers is seldom made twice in one note."""
    word = line.words[place]
    start, end = max(word.start - _NEARBY_CHARACTERS, 0), word.end + _NEARBY_CHARACTERS
    if line.text.count(word.text, start, end) == 1:
        return False
    return len(re.findall(rf"\b{re.escape(word.text)}\b", line.text[start:end])) > 1


def _without_staying(proposal: Proposal) -> Proposal:
    """The word is wrong, so what remains in doubt is only which correction is right."""
    if proposal.options[0][0] != KEEP:
        return proposal
    forms = {form: share for form, share in proposal.options if form != KEEP}
    return Proposal.of(proposal.kind, {**forms, KEEP: max(forms.values()) / 2}, proposal.last)
