"""Finding the abbreviations of a corpus by how they are written."""

from collections import Counter
from collections.abc import Sequence

import regex

from normbench.clinical.abbreviations.inventory import key_of
from normbench.languages.clinical_profile import Profile
from normbench.languages.hunspell import Judge, bundled_dictionary
from normbench.languages.word_sources import wordfreq_probabilities

_PUNCTUATED = regex.compile(
    r"(?<![\w./])(?:\p{L}{1,2}(?:\.\p{L}{1,3})*\.\p{L}{1,2}(?=\.)|\p{L}(?:[/&]\p{L}){1,3})(?![\w/])"
)
_WORD = regex.compile(r"(?<![\w./'’])(\p{L}{2,7})(?![\w/'’]|\.\p{L})(?=(\. \p{Ll})?)")
_CAPITALS_AMONG_SMALL = regex.compile(
    r"(?<=\p{Ll}[,;]? \(?)\p{L}*\p{Lu}\p{L}*\p{Lu}\p{L}*(?=\W{1,2}\p{Ll}|[.)]|$)"
)
_COMMON_WORD, _RARE_WORD = 3e-6, 2e-5
_SHORT = 4


def find_abbreviations(notes: Sequence[str], profile: Profile, least: int) -> list[str]:
    """Those that occur `least` times, each as it is most often written, the commonest first."""
    written, capitals, dotted = Counter[str](), Counter[str](), Counter[str]()
    for note in notes:
        written.update(f"{form}." if "." in form else form for form in _PUNCTUATED.findall(note))
        words = _WORD.findall(note)
        written.update(word for word, _ in words)
        capitals.update(map(key_of, _CAPITALS_AMONG_SMALL.findall(note)))
        if not note.islower():
            dotted.update(key_of(word) for word, dot in words if dot)
    counts, usual = Counter[str](), dict[str, str]()
    for form, count in written.most_common():
        counts[key_of(form)] += count
        usual.setdefault(key_of(form), form)
    general = wordfreq_probabilities(profile.language)
    paths = [bundled_dictionary(profile.dictionary)] if profile.dictionary else []
    dictionaries = Judge(paths)
    protected = profile.stop_words | profile.negations | profile.numbers | profile.units

    def is_abbreviation(key: str) -> bool:
        if not usual[key].isalpha() or not profile.has_vowel(key):
            return True
        if 2 * max(capitals[key], dotted[key]) > counts[key]:
            return True
        if len(key) > _SHORT or general.get(key, 0.0) > (_RARE_WORD if paths else _COMMON_WORD):
            return False
        return not (dictionaries.accepts(key) or dictionaries.accepts(key.title()))

    frequent = (key for key, count in counts.most_common() if count >= least)
    return [usual[key] for key in frequent if key not in protected and is_abbreviation(key)]
