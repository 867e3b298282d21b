"""Real notes in which a seeded script abbreviates long forms, so that the gold is known."""

import random
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from normbench.core.pairs import Pair

_SHARE_ABBREVIATED = 0.6
_TOKEN = re.compile(r"(?:[^\W\d_]\.){2,}|\w+(?:[./&'-]\w+)*|\S")
_SHORT_FORM = re.compile(r"[a-z]+(?:/[a-z]+)?")
# The collector of MTSamples turned line breaks into commas.
_BETWEEN_SENTENCES = re.compile(r"(?<=[.?!])(?:\s*,[\s,]*|\s+(?=[A-Z]))")
_LONGEST_FORM = 6


class Abbreviation(NamedTuple):
    start: int
    end: int
    sense: str
    ambiguous: bool
    """Whether the inventories give it more than one sense."""


class AbbreviatedSentence(NamedTuple):
    text: str
    """In lower case, so that capitals give nothing away."""
    spans: Sequence[Abbreviation]

    def pairs(self) -> list[Pair]:
        """Each token with itself, or an abbreviation with what the note said."""
        pairs, position = [], 0
        for start, end, sense, _ in self.spans:
            pairs += [(token, token) for token in _TOKEN.findall(self.text, position, start)]
            pairs.append((self.text[start:end], sense))
            position = end
        return pairs + [(token, token) for token in _TOKEN.findall(self.text, position)]


def sense_key(text: str) -> tuple[str, ...]:
    """Two expansions are the same if their keys are, as with "dilated" and "dilates"."""
    return tuple(word.removesuffix("s")[:6] for word in re.findall(r"[^\W_]+", text.lower()))


def read_senses(inventories: Iterable[Path]) -> dict[str, set[str]]:
    """Each abbreviation's senses, from files whose first two columns hold them."""
    senses = defaultdict(set)
    for path in inventories:
        for line in path.read_text(encoding="latin-1").lower().splitlines():
            short, sense, *_ = [*line.split("\t"), ""]
            # Vanderbilt writes w_o for w/o.
            short, sense = short.strip().replace("_", "/"), sense.strip('" ')
            if len(short) > 1 and _SHORT_FORM.fullmatch(short) and len(sense) > len(short) + 1:
                senses[short].add(sense)
    return senses


class Abbreviator:
    def __init__(self, senses: Mapping[str, set[str]]) -> None:
        self._ambiguous = {short for short in senses if len(set(map(sense_key, senses[short]))) > 1}
        self._short_forms: dict[str, list[str]] = defaultdict(list)
        for short in sorted(senses):
            for sense in senses[short]:
                self._short_forms[sense].append(short)

    def sentences(self, note: str, seed: int) -> Iterator[AbbreviatedSentence]:
        """Those in which something was abbreviated."""
        chance = random.Random(seed)
        for sentence in _BETWEEN_SENTENCES.split(note):
            abbreviated = self._sentence(" ".join(sentence.lower().split()), chance)
            if abbreviated.spans:
                yield abbreviated

    def _sentence(self, text: str, chance: random.Random) -> AbbreviatedSentence:
        written, position, spans = "", 0, []
        for start, end in self._long_forms(text):
            if chance.random() < _SHARE_ABBREVIATED:
                sense = text[start:end]
                forms = self._short_forms[sense]
                # Only random() is promised to give the same numbers in every Python.
                short = forms[int(chance.random() * len(forms))]
                written += text[position:start]
                is_ambiguous = short in self._ambiguous
                spans.append(
                    Abbreviation(len(written), len(written) + len(short), sense, is_ambiguous)
                )
                written, position = written + short, end
        return AbbreviatedSentence(written + text[position:], spans)

    def _long_forms(self, text: str) -> Iterator[tuple[int, int]]:
        """From left to right, the longest first."""
        tokens, taken = list(_TOKEN.finditer(text)), 0
        for number, first in enumerate(tokens):
            start = first.start()
            ends = [last.end() for last in tokens[number : number + _LONGEST_FORM]]
            known = [end for end in ends if text[start:end] in self._short_forms]
            if known and start >= taken:
                taken = known[-1]
                yield start, taken


def own_abbreviations(notes: Iterable[str], listed: Iterable[str]) -> list[str]:
    """What the notes abbreviate themselves, in lower case.

    Dotted forms count, as in b.i.d., and so do listed ones that have no vowel or mostly stand in
    capitals. An ordinary word that is also listed, such as "at", does not.
    """
    counts = Counter(token for note in notes for token in _TOKEN.findall(note))
    dotted = {token.lower() for token in counts if re.fullmatch(r"(\w\.){2,}", token)}
    return sorted(
        dotted.union(
            short
            for short in listed
            if not re.search("[aeiouy]", short)
            or "/" in short
            or counts[short.upper()] > counts[short] + counts[short.title()]
        )
    )
