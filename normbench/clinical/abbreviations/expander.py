"""The default choice among senses, learned from where the long forms stand in raw notes.

An abbreviation in a note has one of two histories. Either its writer shortened a long form that
the notes often write out, and that long form's contexts tell which; or it is used as the notes
already use it, and then the inventories know best. Weighing the two keeps `CT scan` from becoming
`count scan` merely because nobody writes out computed tomography.
"""

import math
from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from normbench.clinical.abbreviations.inventory import ITSELF, words_of
from normbench.clinical.abbreviations.long_forms import REACH, LongForms, is_topical, stem
from normbench.clinical.abbreviations.spotting import Spot, Spotter
from normbench.clinical.knowledge import Knowledge
from normbench.clinical.lines import BOUNDARY, Line
from normbench.clinical.notes import Notes
from normbench.clinical.proposals import ABBREVIATION, KEEP, Proposal, Proposals, log_sum
from normbench.lm.kenlm_scorer import KenLMScorer

_MOST_SENSES = 16
_MERELY_LISTED, _SEEN = 0.015, 0.1
_CUE_REACH = 5
_NO_SUPPORT = 1.0
"""Where there are no notes, any word is taken to fit better than any sense."""


class Weights(NamedTuple):
    neighbours: float = 0.85
    topic: float = 0.35
    shortening: float = 2.5
    """How often a long form is shortened, against how often it is written out."""
    inventory: float = 0.35
    """The power of a sense's weight in the chance that it is shortened in this way."""
    listed: float = 0.001
    """What is left of the weight of a merely listed sense, beside senses that were seen."""
    usual_context: float = 0.4
    unseen: float = 0.3
    """How many times an abbreviation is taken to occur in notes that never have it."""
    general_use: float = 0.3
    cue: float = 2.5
    unlisted_sense: float = 0.01
    unlisted_sense_of_rare: float = 0.05
    word_shortening: float = 0.03
    word_clipping: float = 0.15
    capitals: float = 0.05
    """Capitals among small letters mark a settled abbreviation, not a word cut short."""
    word_sense: float = 0.02
    marked_word: float = 0.05
    leaning: float = 0.7


class Choice(NamedTuple):
    proposal: Proposal
    support: float
    """The log of how much likelier the best sense makes its context than any word would."""


Leanings = Mapping[int, Mapping[str, float]]
"""For each place where a choice is wanted, what other evidence adds to each sense's log weight."""


class _Option(NamedTuple):
    text: str
    symbols: str
    weight: float
    cues: frozenset[str]
    times: int
    alone: float
    """The log probability of the symbols, whatever their neighbours."""
    family: tuple[str, ...]
    """The same for senses that differ only by inflection."""


def count_long_forms(notes: Notes, knowledge: Knowledge) -> LongForms:
    profile, inventory = knowledge.profile, knowledge.inventory
    texts = {sense.text for senses in inventory.values() for sense in senses}
    texts |= set(map(profile.plural, texts))
    shorts = [*inventory, *(key + profile.plural_mark for key in inventory)]
    phrases = [" ".join(knowledge.reader.symbols(text)) for text in (*texts, *shorts)]
    return LongForms.count_in(notes, phrases, profile)


class Expander:
    weights = Weights()

    def __init__(self, knowledge: Knowledge, forms: LongForms, model: KenLMScorer | None) -> None:
        self._knowledge, self._forms, self._model = knowledge, forms, model
        self._profile, self._spotter = knowledge.profile, Spotter(knowledge)
        self._options = lru_cache(1 << 13)(self._make_options)
        self._topic = lru_cache(1 << 13)(forms.topic)
        self._stems = lru_cache(1 << 16)(self._make_stems)

    @property
    def has_notes(self) -> bool:
        return self._model is not None

    def propose(self, line: Line) -> Proposals:
        return self._proposals(line, list(self._spotter.spots(line)))

    def senses_at(self, line: Line, places: list[int]) -> Proposals:
        """For words that are known to be abbreviations."""
        return self._proposals(line, self._spotter.spots_including(line, places))

    def _proposals(self, line: Line, spots: list[Spot]) -> Proposals:
        choices = self.choices(line, spots, {spot.place: {} for spot in spots})
        return {place: choice.proposal for place, choice in choices.items()}

    def choices(self, line: Line, spots: list[Spot], leanings: Leanings) -> dict[int, Choice]:
        """Twice over, since the neighbours of an abbreviation are often abbreviations."""
        slots = [word.symbol for word in line.words]
        pending = []
        for spot in spots:
            itself, options = self._options(
                spot.key, spot.is_plural, spot.is_word and not spot.is_marked
            )
            if options:
                if spot.place in leanings:
                    pending.append((spot, itself, options))
                likeliest = max(options, key=lambda option: option.times * option.weight)
                if not spot.is_word and likeliest.times > itself.times:
                    slots[spot.place] = likeliest.symbols
        choices: dict[int, Choice] = {}
        for _ in range(2):
            stale: set[int] = set()
            for spot, itself, options in pending:
                stale.discard(spot.place)
                leaning = leanings[spot.place]
                choices[spot.place], best = self._choose(
                    line, slots, spot, itself, options, leaning
                )
                is_better_known = best.times > itself.times or spot.is_word
                symbols = best.symbols if is_better_known else itself.symbols
                if symbols != slots[spot.place]:
                    slots[spot.place] = symbols
                    stale.update(range(spot.place - 3, spot.place))
            pending = [entry for entry in pending if entry[0].place in stale]
        return choices

    def _choose(
        self,
        line: Line,
        slots: list[str],
        spot: Spot,
        itself: _Option,
        options: list[_Option],
        leaning: Mapping[str, float],
    ) -> tuple[Choice, _Option]:
        weights, place = self.weights, spot.place
        own_fit, *fits = self._fits(slots, place, [itself, *options])
        is_plain = spot.is_word and not spot.is_marked
        usual = self._usual_senses(line, spot, itself, options, fits)
        uses = itself.times + weights.unseen
        if is_plain:
            vocabulary = self._knowledge.vocabulary
            uses += (
                vocabulary.general_probability(spot.key) * vocabulary.total * weights.general_use
            )
        as_usual = math.log(uses) + own_fit
        # Someone who uses capitals would have used them for initials.
        by_writing = 1.0
        if is_plain:
            by_writing = weights.word_shortening ** (2 if line.is_mixed_case else 1)
        elif line.is_mixed_case and line.words[place].text.isupper():
            by_writing = weights.capitals
        if spot.is_marked:
            as_usual += math.log(weights.marked_word)
        scores = {KEEP: as_usual + usual[0]}
        for option, fit, share in zip(options, fits, usual[1:], strict=True):
            ways = [as_usual + share, scores.get(option.text, -math.inf)]
            if option.times:
                chance = weights.shortening * min(option.weight, 1.0) ** weights.inventory
                is_clipped = is_plain and option.symbols.startswith(spot.key) and len(spot.key) > 2
                chance *= weights.word_clipping if is_clipped else by_writing
                ways.append(math.log(option.times) + math.log(chance) + fit)
            scores[option.text] = log_sum(ways)
        for text in scores.keys() & leaning.keys():
            scores[text] += weights.leaning * leaning[text]
        proposal = Proposal.of_scores(ABBREVIATION, scores, place)
        by_text = {option.text: option for option in options}
        best = by_text.get(proposal.options[0][0], itself)
        kin = (
            share
            for text, share in proposal.options
            if by_text.get(text, itself).family == best.family
        )
        fit = own_fit if best is itself else fits[options.index(best)]
        support = fit - self._fit_of_any_word(slots, place)
        return Choice(proposal._replace(confidence=sum(kin)), support), best

    def _fit_of_any_word(self, slots: list[str], place: int) -> float:
        if self._model is None:
            return _NO_SUPPORT
        sides = _neighbours(slots, place)
        return self.weights.neighbours * sum(map(self._model.log_probability, filter(None, sides)))

    def _usual_senses(
        self, line: Line, spot: Spot, itself: _Option, options: list[_Option], fits: list[float]
    ) -> list[float]:
        """Where it is used as usual: the log probability of staying, then of each sense."""
        weights, is_plain = self.weights, spot.is_word and not spot.is_marked
        scores = [math.log(option.weight) for option in options]
        if not is_plain:
            before = log_sum(scores)
            scores = [s + weights.usual_context * fit for s, fit in zip(scores, fits, strict=True)]
            scores = [score + before - log_sum(scores) for score in scores]
        if any(option.cues for option in options):
            near = line.context(spot.place, _CUE_REACH)
            # One cue is too little to make an abbreviation of an ordinary word.
            discounted = 1 if is_plain else 0
            for number, option in enumerate(options):
                cues = min(len(option.cues.intersection(near)), 2)
                scores[number] += weights.cue * max(cues - discounted, 0)
        if is_plain:
            stay = -math.log(weights.word_sense) * (2 if line.is_mixed_case else 1)
        else:
            is_seen = max(option.weight for option in options) >= _SEEN
            unlisted = weights.unlisted_sense if is_seen else weights.unlisted_sense_of_rare
            stay = math.log(
                itself.weight * (weights.marked_word if spot.is_marked else 1) + unlisted
            )
        total = log_sum([stay, *scores])
        return [score - total for score in (stay, *scores)]

    def _fits(self, slots: list[str], place: int, options: list[_Option]) -> Iterator[float]:
        """How much likelier each option makes its context, but for a constant."""
        if self._model is None:
            yield from [0.0] * len(options)
            return
        before, after = _neighbours(slots, place)
        around = slots[max(place - REACH, 0) : place] + slots[place + 1 : place + 1 + REACH]
        stems = list(dict.fromkeys(chain.from_iterable(map(self._stems, around))))
        weights, score = self.weights, self._model.log_probability
        for option in options:
            any_word, more = self._topic(option.symbols)
            topic = any_word * len(stems) + sum(filter(None, map(more.get, stems)))
            neighbours = score(f"{before} {option.symbols} {after}") - option.alone
            yield weights.neighbours * neighbours + weights.topic * topic

    def _make_stems(self, symbols: str) -> list[str]:
        topical = (symbol for symbol in symbols.split() if is_topical(symbol, self._profile))
        return [stem(symbol, self._profile) for symbol in topical]

    def _make_options(
        self, key: str, is_plural: bool | None, is_plain: bool
    ) -> tuple[_Option, list[_Option]]:
        """The abbreviation itself, and its senses."""
        senses = self._spotter.senses(key, is_plural)
        stays = sum(sense.weight for sense in senses if sense.text == ITSELF)
        itself = self._option(key, stays, ())._replace(text=KEEP, family=())
        options = [
            self._option(sense.text, sense.weight, sense.cues)
            for sense in senses
            if sense.text != ITSELF
        ]
        if is_plain:
            options = [o for o in options if o.weight >= _MERELY_LISTED and (o.times or o.cues)]
        elif options and options[0].weight >= _SEEN:
            options = [
                o._replace(weight=o.weight * self.weights.listed)
                if o.weight < _MERELY_LISTED
                else o
                for o in options
            ]
        options.sort(key=lambda option: -option.weight * (1 + option.times))
        return itself, options[:_MOST_SENSES]

    def _option(self, text: str, weight: float, cues: tuple[str, ...]) -> _Option:
        symbols = " ".join(self._knowledge.reader.symbols(text))
        count, alone = self._forms.count(symbols), 0.0
        if count:
            alone = math.log(count / self._forms.total)
        elif self._model:
            alone = self._model.log_probability(symbols)
        family = tuple(stem(word, self._profile) for word in words_of(text))
        return _Option(text, symbols, weight, frozenset(cues), count, alone, family)


def _neighbours(slots: list[str], place: int) -> tuple[str, str]:
    before = slots[place - 2 : place] if place > 1 else [BOUNDARY, *slots[:place]]
    return " ".join(before), " ".join(slots[place + 1 : place + 3])
