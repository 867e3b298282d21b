"""The modern words that wordfreq has for a language."""

import re

from normbench.core.errors import NormbenchError, unknown_name
from normbench.languages.language import Language


def wordfreq_codes() -> list[str]:
    import wordfreq

    return list(wordfreq.available_languages())


def wordfreq_probabilities(language: Language) -> dict[str, float]:
    """wordfreq's words that are spelled with the language's alphabet."""
    import wordfreq

    if language.wordfreq is None:
        return {}
    if language.wordfreq not in wordfreq_codes():
        error = unknown_name("wordfreq language", language.wordfreq, wordfreq_codes())
        raise NormbenchError(f"The plug-in for {language.name}: {error}")
    letter = f"[{re.escape(language.alphabet)}]" if language.alphabet else r"[^\x00-@\[-`{-¿]"
    signs = language.tokeniser.inner + language.tokeniser.final
    inner = f"(?:[{re.escape(signs)}]{letter}+)*" if signs else ""
    spelled_right = re.compile(f"^{letter}+{inner}$", re.MULTILINE)
    probabilities: dict[str, float] = {}
    for centibels, words in enumerate(wordfreq.get_frequency_list(language.wordfreq)):
        kept = spelled_right.findall("\n".join(words))
        probabilities.update(dict.fromkeys(kept, 10 ** (-centibels / 100)))
    for edit in language.wordfreq_variants:
        for word in [word for word in probabilities if edit.old in word]:
            if (variant := edit.pattern.sub(edit.new, word)) != word:
                probabilities[variant] = probabilities[word]
                probabilities[word] *= edit.cost
    return probabilities
