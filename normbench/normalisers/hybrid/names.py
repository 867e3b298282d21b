"""Whether a capital marks a name. Old print also gives one to nouns and to lines of verse."""

import numpy as np

from normbench.core.arrays import Bools, Floats, sums_by_key
from normbench.languages.language import Language
from normbench.normalisers.hybrid.text import Text

_USUAL_NAMES, _USUAL_NAMES_AMONG_NOUNS = 0.6, 0.15
_USUAL_CAPITALS = 10
"""The usual share of names weighs as much as this many of a document's own capitals."""
_AT_SENTENCE_START = 0.2
_AFTER_ARTICLE = _ALSO_WRITTEN_SMALL = 0.3
_NEVER_WRITTEN_SMALL = 0.9
_LONGEST_SHORTENED_TITLE = 3


def name_chances(text: Text, is_common: Bools, language: Language) -> Floats:
    """For each token of a text that has each word's likeliest form in its place."""
    inside = text.capitalised & ~text.opens_sentence
    usual = _USUAL_NAMES_AMONG_NOUNS if language.capital_nouns else _USUAL_NAMES
    names = text.in_document(inside & ~is_common) + usual * _USUAL_CAPITALS
    share = names / (text.in_document(inside) + _USUAL_CAPITALS)
    chances: Floats = np.where(text.opens_sentence, _AT_SENTENCE_START, share)

    same_word = text.documents * len(text.words) + text.numbers
    is_also_small = sums_by_key(same_word, 1.0 * ~text.capitalised) > 0
    if not language.capital_nouns:
        chances[sums_by_key(same_word, 1.0 * inside) > 1] = _NEVER_WRITTEN_SMALL
    chances[is_also_small] = np.minimum(chances, share)[is_also_small] * _ALSO_WRITTEN_SMALL
    chances[text.beside(text.among(language.articles), -1)] *= _AFTER_ARTICLE
    chances[~text.capitalised] = 0
    return chances


def after_title_or_name(text: Text, is_name: Bools, language: Language) -> Bools:
    is_title = text.among(language.titles)
    is_shortened = is_title & (text.lengths <= _LONGEST_SHORTENED_TITLE)
    ends_title = text.among(frozenset(".")) & text.beside(is_shortened, -1)
    announces = is_title | ends_title | (is_name & text.capitalised)
    may_be_name = text.capitalised & ~is_title
    first_name = text.beside(announces, -1) & may_be_name
    announced: Bools = first_name | (text.beside(first_name, -1) & may_be_name)
    return announced
