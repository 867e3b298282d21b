"""Which of the words that a model left unchanged an editor should look at."""

from collections.abc import Iterable, Mapping, Sequence

from normbench.core.decoding import TextReader
from normbench.formats.word_lists import read_word_list
from normbench.languages.language import Language
from normbench.languages.word_sources import wordfreq_probabilities
from normbench.normalisers.base import Normaliser

_SURE_OF_A_RARE_WORD = 0.8
_RARE = 1e-5
_FAR_COMMONER = 10
_LIKELY_RULE = 0.25


def old_looking(normaliser: Normaliser, words: Iterable[str]) -> dict[str, float]:
    """Those that look old, each with the model's confidence that it is right as it stands.

    A word looks old if the model would change it out of context, or if the language's lexicon
    lacks it. A rare word does if the model has any doubt, or if one spelling rule makes a far
    commoner word of it. With no lexicon, it is enough that the model knows nothing of it.
    """
    folded = {word: normaliser.language.casing.fold(word) for word in words}
    distinct = sorted(set(folded.values()))
    confidences = confidence_as_written(normaliser, distinct)
    old = {word for word, confidence in confidences.items() if confidence < 0.5}
    if lexicon := _lexicon(normaliser.language):
        old.update(word for word in distinct if not _is_listed(word, lexicon))
        rare = [word for word in distinct if 0 < lexicon.get(word, 0) < _RARE]
        old.update(word for word in rare if confidences.get(word, 1) < _SURE_OF_A_RARE_WORD)
        old.update(_overshadowed(rare, normaliser.language, lexicon))
    else:
        old.update(word for word in distinct if word not in confidences)
    old -= normaliser.language.archaic
    return {word: confidences.get(key, 0.0) for word, key in folded.items() if key in old}


def confidence_as_written(normaliser: Normaliser, words: Sequence[str]) -> dict[str, float]:
    """For those of these folded words on which the model has an opinion, out of context."""
    proposals = normaliser.propose([[word] for word in words], 3) if words else []
    return {
        word: sum(confidence for form, confidence in candidates if form == word)
        for word, candidates in zip(words, proposals, strict=True)
        if candidates
    }


def _lexicon(language: Language) -> Mapping[str, float]:
    """A word that a list vouches for is never rare."""
    reader, fold = TextReader(alphabet=language.alphabet), language.casing.fold
    listed = (word for path in language.word_lists for word in read_word_list(path, reader))
    return wordfreq_probabilities(language) | {fold(word): _RARE for word in listed}


def _is_listed(word: str, lexicon: Mapping[str, float]) -> bool:
    return word in lexicon or all(part in lexicon for part in word.split("-"))


def _overshadowed(words: list[str], language: Language, lexicon: Mapping[str, float]) -> set[str]:
    """A lexicon drawn from real text has the commonest old spellings too."""
    found = set()
    for rule in (rule for rule in language.rules if rule.cost <= _LIKELY_RULE):
        for word in (word for word in words if rule.old in word):
            for start in rule.positions(word):
                form = word[:start] + rule.new + word[start + len(rule.old) :]
                if lexicon.get(form, 0) > _FAR_COMMONER * lexicon[word]:
                    found.add(word)
    return found
