"""Right forms that dictionaries lack, made from those that they have by a plug-in's rules.

`lemmas` has each listed word with its lemma. A result has each form with its probability.
"""

from collections import defaultdict
from collections.abc import Mapping

from normbench.languages.language import Language

_ARCHAIC_PROBABILITY = 3e-5
_TAKES_ENCLITICS, _ENCLITIC_SHARE = 2e-7, 0.02


def old_fashioned(
    language: Language, lemmas: Mapping[str, str], probabilities: Mapping[str, float]
) -> dict[str, float]:
    found = defaultdict[str, float](float)
    families = family_probabilities(lemmas, probabilities)
    olds = {ending.old for ending in language.archaic_endings}
    holding = {old: [word for word in lemmas if old in word] for old in olds}
    for ending in language.archaic_endings:
        for word in filter(ending.pattern.search, holding[ending.old]):
            if share := families.get(lemmas[word], 0.0) * ending.cost:
                form = ending.pattern.sub(ending.new, word)
                found[form] = max(found[form], share)
    found |= dict.fromkeys(sorted(language.archaic), _ARCHAIC_PROBABILITY)
    return {word: max(share, probabilities.get(word, 0.0)) for word, share in found.items()}


def with_enclitics(
    language: Language, lemmas: Mapping[str, str], probabilities: Mapping[str, float]
) -> dict[str, float]:
    """Dictionaries and wordfreq part a verb from the pronoun that is joined to it."""
    return {
        word + enclitic: share * _ENCLITIC_SHARE
        for enclitic in language.enclitics
        for word, share in probabilities.items()
        if share >= _TAKES_ENCLITICS and lemmas.get(word, "").endswith(language.infinitive)
    }


def family_probabilities(
    lemmas: Mapping[str, str], probabilities: Mapping[str, float]
) -> dict[str, float]:
    """For each lemma, the probability of all its forms together."""
    families = defaultdict[str, float](float)
    for word, share in probabilities.items():
        if lemma := lemmas.get(word):
            families[lemma] += share
    return families
