"""Where a word is better left alone: in modern passages, in Latin, and in shortened names.

A name or a rare word lies as near to some modern word as an old spelling does. What tells them
apart is the company that they keep.
"""

import numpy as np

from normbench.core.arrays import Bools, Floats, Ints, offsets_of
from normbench.languages.glyphs import LIGATURES
from normbench.languages.language import Language
from normbench.languages.latin import in_modern_letters, latin
from normbench.normalisers.hybrid.opinion import SIGNS, Opinion
from normbench.normalisers.hybrid.text import Text

# A passage is modern, a century or two old, or older. These are the shares of its words that
# are plainly old spellings, and how likely each kind of passage is before anything is read.
_OLD_WORDS = np.array([0.006, 0.035, 0.2])
_AGES = np.array([0.4, 0.08, 0.52])
_PRIOR_TOKENS = 10
_WINDOW = 25
_ROUNDS = 3
_RIGHT_WORDS_KEPT_IN_RECENT_TEXT = 0.3

_OUTDATED_GAP = 3.2

_LATIN_SWITCH = 4.0
"""What it costs to take a run of words for a quotation."""
_COMMON = 4.5
_LONGEST_SHORTENED = 6


def restrained(text: Text, opinion: Opinion, language: Language, exempt: Bools) -> Opinion:
    """Tokens that are `exempt` keep their shares."""
    stays = opinion.sign("unchanged")
    is_right = _in_use(opinion)
    quoted = _in_latin(text, opinion, language) * ~exempt
    modern, recent, _ = _ages(text, opinion, language, is_right, quoted).T
    left = (modern + _RIGHT_WORDS_KEPT_IN_RECENT_TEXT * recent * is_right) * ~exempt
    opinion = _mixed(opinion, stays, left)

    shortened = _shortened(text) & ~exempt
    opinion = _mixed(opinion, (opinion.shares + 1e-9) * opinion.sign("letter forms"), shortened)
    if quoted.max() > 0.01:
        forms = [in_modern_letters(language.glyphs.spelt_out(word)) for word in text.words]
        opinion, in_latin = opinion.beside(_certain(forms, text), text.numbers)
        opinion = _mixed(opinion, in_latin, quoted)
    return opinion


def _mixed(opinion: Opinion, odds: Floats, chances: Floats | Bools) -> Opinion:
    """Each token takes `odds` in place of its shares, by its chance."""
    totals = opinion.total(odds)
    chance = (chances * (totals > 0))[opinion.tokens]
    other = odds / np.maximum(totals, 1e-30)[opinion.tokens]
    return opinion.with_shares((1 - chance) * opinion.shares + chance * other)


def _in_use(opinion: Opinion) -> Floats:
    """Dictionaries keep some old spellings, but those are far rarer than their successors."""
    frequency = opinion.sign("frequency")
    gap = frequency[opinion.best] - opinion.total(frequency * opinion.sign("unchanged"))
    in_use: Floats = np.where(opinion.is_right, np.clip(_OUTDATED_GAP - gap, 0, 1), 0.0)
    return in_use


def _certain(forms: list[str], text: Text) -> Opinion:
    signs = np.zeros((len(forms), len(SIGNS)), np.float32)
    starts = np.arange(len(text) + 1)
    return Opinion(
        forms, np.arange(len(forms) + 1), signs, text.numbers, starts, np.ones(len(text))
    )


def _ages(
    text: Text, opinion: Opinion, language: Language, right: Floats, quoted: Floats
) -> Floats:
    """For each token, the chance of each age, by its passage and by the rest of its document."""
    respelt = opinion.shares * (1 - opinion.sign("unchanged"))
    plainly = np.where(opinion.sign("standard") > 0, 1.0, 0.6)
    old = opinion.total(respelt * plainly) * (1 - right) * (1 - quoted)
    old *= np.where(text.capitalised & ~text.opens_sentence, 0.55, 1.0)
    glyphs = language.glyphs.without(LIGATURES)
    old[text.among(frozenset(word for word in text.words if glyphs.spelt_out(word) != word))] = 1
    # Squared, since a word that may be old is far likelier to be a name or a slip.
    old = (old**2)[:, None]
    evidence = (old * np.log(_OLD_WORDS) + (1 - old) * np.log1p(-_OLD_WORDS)) * text.is_word[
        :, None
    ]
    passages = np.column_stack([text.around(column, _WINDOW) for column in evidence.T])
    likelihoods = np.exp(passages - passages.max(axis=1, keepdims=True))
    prior = _AGES
    for _ in range(_ROUNDS):
        chances: Floats = likelihoods * prior
        chances /= chances.sum(axis=1, keepdims=True)
        prior = np.column_stack([text.in_document(column) for column in chances.T])
        prior += _PRIOR_TOKENS * _AGES
    return chances


def _shortened(text: Text) -> Bools:
    """A capitalised word before a full stop that ends no sentence of several words."""
    is_short = text.lengths <= _LONGEST_SHORTENED
    is_number = np.array([word.isdigit() for word in text.words])[text.numbers]
    goes_on = text.beside(is_number | (text.is_word & ~text.capitalised), 2)
    before_stop = text.beside(text.among(frozenset(".")), 1)
    shortened: Bools = text.capitalised & is_short & before_stop & (goes_on | text.opens_sentence)
    return shortened


def _in_latin(text: Text, opinion: Opinion, language: Language) -> Floats:
    """For each token, the chance that it stands in a run of Latin words."""
    if not language.quotes_latin:
        return np.zeros(len(text))
    known = latin()
    words = [in_modern_letters(language.glyphs.spelt_out(word)) for word in text.words]
    listed = np.array([word in known.words for word in words])[text.numbers]
    ending = np.array([word.endswith(known.endings) for word in words])[text.numbers]
    telling = np.array([word.endswith(known.telling_endings) for word in words])[text.numbers]
    frequency = opinion.total(opinion.shares * opinion.sign("frequency") * opinion.sign("standard"))
    is_native = opinion.sign("standard")[opinion.best] * opinion.sign("unchanged")[opinion.best] > 0
    evidence = np.select(
        [
            ~text.is_word,
            listed,
            telling & ~is_native & (frequency < _COMMON),
            ending & ~is_native & (frequency < _COMMON),
            ending & (frequency < _COMMON),
        ],
        [-0.2, np.where(frequency < _COMMON, 2.5, np.where(is_native, 0.1, 1.0)), 1.5, 0.3, -0.7],
        np.minimum(-1.0, 2 - frequency),
    )
    return _in_runs(evidence, text.sentences)


def _in_runs(evidence: Floats, sentences: Ints) -> Floats:
    """Sets the best run through each token against the best runs on either side of it."""
    # In whole hundredths, so that running totals are exact wherever a batch begins.
    totals = offsets_of(np.round(100 * evidence).astype(np.int64))
    wall = sentences * 10**7
    before, after = totals[:-1] - wall, totals[1:] - wall
    left = (before - np.minimum.accumulate(before)) / 100
    right = (np.maximum.accumulate(after[::-1])[::-1] - after) / 100
    margin = np.minimum(left, _LATIN_SWITCH) + evidence + np.minimum(right, _LATIN_SWITCH)
    chances: Floats = 1 / (1 + np.exp(-3 * (margin - _LATIN_SWITCH)))
    return np.where(chances > 0.05, chances, 0.0)
