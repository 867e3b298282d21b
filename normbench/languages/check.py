"""Validating a plug-in beyond what loading it does."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from normbench.core.errors import NormbenchError, unknown_name
from normbench.languages.language import Language
from normbench.languages.standard_words import require_known_dictionary
from normbench.languages.term_profile import TermProfile
from normbench.languages.word_sources import wordfreq_probabilities


@dataclass(frozen=True)
class Findings:
    lexicon_words: int
    warnings: list[str]


def check_plugin(
    language: Language, benchmark_names: Collection[str], listed_words: Iterable[str]
) -> Findings:
    """`listed_words` are those of the plug-in's word lists. Faults raise; doubts are returned."""
    for name in language.benchmarks:
        if name not in benchmark_names:
            error = unknown_name("benchmark", name, benchmark_names)
            raise NormbenchError(f"The plug-in in {language.folder}: {error}")
    TermProfile.of(language)
    require_known_dictionary(language)
    words = {*wordfreq_probabilities(language), *listed_words}

    warnings = []
    if not words:
        warnings.append("The lexicon is empty, so the language works only with training pairs.")
    if language.alphabet:
        written = "".join([*(rule.new for rule in language.rules), *language.words.values()])
        if strays := sorted(set(filter(str.isalpha, written)) - set(language.alphabet)):
            warnings.append(f"Rules write letters that the alphabet lacks: {' '.join(strays)}")
    else:
        warnings.append("The alphabet is empty, so files that are not UTF-8 may need --encoding.")
    return Findings(len(words), warnings)
