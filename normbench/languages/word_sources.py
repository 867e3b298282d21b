"""Where modern words come from: wordfreq, word lists and Hunspell dictionaries."""

import csv
import re
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple, Self

from normbench.core.decoding import TextReader, display_name
from normbench.core.errors import NormbenchError, unknown_name
from normbench.languages.hunspell import is_hunspell, read_hunspell
from normbench.languages.language import Language

_COUNT = r"\d{1,3}(?:[,. \xa0\u202f]\d{3})+|\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?"
_WORD_THEN_COUNT = re.compile(rf"(?P<word>.*?\S)\s*[\s,;]\s*\"?(?P<count>{_COUNT})\"?")
_COUNT_THEN_WORD = re.compile(rf"(?P<count>{_COUNT})[\s,;]+(?P<word>\D+)")
_TITLE_LINES = 2
_GROUPED_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:\D\d{3})+")
_SEPARATOR = re.compile("[\t;,]")
_COUNT_HEADINGS = {"count", "freq", "frequency", "n"}


def read_word_list(path: Path, reader: TextReader) -> dict[str, float]:
    """Words or phrases with their counts; 0 where the file gives none."""
    if is_hunspell(path):
        return dict.fromkeys(read_hunspell(path), 0.0)
    counts: defaultdict[str, float] = defaultdict(float)
    header = None
    for number, raw in enumerate(reader.lines(path), 1):
        line = raw.strip().rstrip(",;")
        if line.isalpha():
            counts[line] += 0
        elif not line or line.startswith("#"):
            continue
        elif header:
            word, count = header.read(raw, f"{display_name(path)}, line {number}")
            counts[word] += count
        elif (
            len(counts) <= _TITLE_LINES and not any(counts.values()) and (header := _Header.of(raw))
        ):
            counts.clear()
        elif match := _WORD_THEN_COUNT.fullmatch(line) or _COUNT_THEN_WORD.fullmatch(line):
            counts[_phrase(match["word"], path, number)] += _count(match["count"])
        else:
            counts[_phrase(line, path, number)] += 0
    return dict(counts)


class _Header(NamedTuple):
    """The columns of a table that names its column of counts."""

    separator: str
    words: int
    counts: int

    @classmethod
    def of(cls, line: str) -> Self | None:
        if found := _SEPARATOR.search(line):
            names = [cell.strip().strip('"').lower() for cell in line.split(found[0])]
            counts = [column for column, name in enumerate(names) if name in _COUNT_HEADINGS]
            others = [column for column, name in enumerate(names) if name and column not in counts]
            if counts and others:
                return cls(
                    found[0], names.index("word") if "word" in names else others[0], counts[0]
                )
        return None

    def read(self, line: str, place: str) -> tuple[str, float]:
        cells = dict(enumerate(next(csv.reader([line.rstrip()], delimiter=self.separator))))
        word, count = (" ".join(cells.get(i, "").split()) for i in (self.words, self.counts))
        if not word or (count and not re.fullmatch(_COUNT, count)):
            problem = f"'{count}' is not a count" if word else "there is no word"
            raise NormbenchError(f"{place}: {problem}. Mend that row, or remove it.")
        return word, _count(count or "0")


def _phrase(text: str, path: Path, number: int) -> str:
    if "\t" in text:
        raise NormbenchError(
            f"{display_name(path)}, line {number}: a column that is not a count. "
            "A word list has a word or phrase a line, and optionally its count."
        )
    return " ".join(text.strip('"').split())


def _count(text: str) -> float:
    grouped = _GROUPED_THOUSANDS.fullmatch(text)
    return float(re.sub(r"\D", "", text) if grouped else text.replace(",", "."))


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
