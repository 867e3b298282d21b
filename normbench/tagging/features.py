"""What the taggers see of a token. Saved weights depend on these names: see `TAGGER_VERSION`."""

import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import groupby, islice
from typing import NamedTuple, TypeAlias

import regex

from normbench.tagging.families import WordFamilies

Rows: TypeAlias = list[list[str]]
"""The features of each token of a sentence."""
TagCounts: TypeAlias = Mapping[str, Mapping[str, int]]
"""How often each folded word has each tag."""

_REMEMBERED_WORDS = 30_000
_PLAIN_QUOTES = str.maketrans("‘’“”", "''\"\"")
_DIGIT = regex.compile(r"\d")
_USUAL_SHARE = 0.1


def fold(word: str) -> str:
    if word.isascii():
        return word.lower()
    return unicodedata.normalize("NFC", word).lower().translate(_PLAIN_QUOTES)


class _Word(NamedTuple):
    text: str
    shape: str
    own: list[str]
    as_neighbour: dict[int, list[str]]
    """What it shows to a token that has it at this offset."""


class Features:
    """Spelling, word family and neighbours."""

    def __init__(self, families: WordFamilies) -> None:
        self.families = families
        self._word = lru_cache(_REMEMBERED_WORDS)(self._describe)

    def of(self, words: Sequence[str]) -> Rows:
        padded = list(map(self._word, ["<s>", "<s>", *words, "</s>", "</s>"]))
        long_words = [word for word in words if len(word) > 3 and word.isalpha()]
        # In a heading, a capital says nothing of a word.
        is_heading = sum(word[0].isupper() for word in long_words) > 0.7 * len(long_words)
        rows = []
        for place in range(len(words)):
            second_last, last, word, following, second_next = padded[place : place + 5]
            rows.append(
                [
                    *word.own,
                    *second_last.as_neighbour[-2],
                    *last.as_neighbour[-1],
                    *following.as_neighbour[1],
                    *second_next.as_neighbour[2],
                    f"-1,0={last.text} {word.text}",
                    f"0,1={word.text} {following.text}",
                    f"-1,end={last.text} {word.text[-2:]}",
                    f"end,1={word.text[-2:]} {following.text}",
                    f"shapes={last.shape} {word.shape} {following.shape}",
                    f"case={is_heading} {not place} {word.shape[:2]}",
                ]
            )
        return rows

    def _describe(self, word: str) -> _Word:
        word = unicodedata.normalize("NFC", word).translate(_PLAIN_QUOTES)
        text, shape = _DIGIT.sub("0", word.lower()), _shape(word, 1)
        own = [
            *("bias", f"w={text}", f"shape={shape}", f"shape2={_shape(word, 2)}"),
            *(f"length={min(len(word), 8)}", f"shape,end={shape[:2]} {text[-1:]}"),
            *(f"end={text[-length:]}" for length in range(1, min(6, len(text)))),
            *(f"start={text[:length]}" for length in range(1, min(5, len(text)))),
        ]
        if word != word.lower():
            own.append(f"cased={word}")
        if word[1:] != word[1:].lower():
            own.append("inner capital")
        if "0" in text:
            own.append("digit")
        head = text
        if "-" in text[1:-1]:
            # Where a treebank leaves "cell-specific" whole, its last part decides.
            head = text.rpartition("-")[2] or text
            own += ["hyphen", f"w={head}", f"head={head}", f"head end={head[-2:]}"]
            own.append(f"head shape={_shape(word.rpartition('-')[2], 1)}")
            own.append(f"modifier={text.partition('-')[0]}")
        family, telling = self.families.describe(head)
        near = [f"w={text}", f"end3={text[-3:]}", f"end2={text[-2:]}", f"shape={shape}"]
        shown = {-2: near[:1], -1: near, 1: near + telling, 2: near[:1]}
        as_neighbour = {at: [f"{at}:{name}" for name in names] for at, names in shown.items()}
        return _Word(text, shape, own + family, as_neighbour)


def _shape(word: str, longest_run: int) -> str:
    kinds = (
        "X" if char.isupper() else "x" if char.isalpha() else "d" if char.isdigit() else char
        for char in word
    )
    return "".join(kind for _, run in groupby(kinds) for kind in islice(run, longest_run))[:8]


class Hints:
    """What the source domain and a lexicon say of a token, for a second tagger to weigh."""

    def __init__(self, source_words: TagCounts) -> None:
        self._source_words = source_words
        self._usual_tags = lru_cache(_REMEMBERED_WORDS)(self._describe)

    def added(
        self, rows: Rows, words: Sequence[str], base: Sequence[str], listed: Sequence[str | None]
    ) -> Rows:
        usual = [*map(self._usual_tags, words), ["usual="]]
        tags = ["", *base, ""]
        extended = []
        for place, row in enumerate(rows):
            last, tag, following = tags[place : place + 3]
            extended.append(
                [
                    *row,
                    *usual[place],
                    f"1:{usual[place + 1][0]}",
                    f"base={tag}",
                    f"base,unknown={tag} {len(usual[place]) == 1}",
                    f"base,shape={tag} {_opening(words[place])}",
                    f"-1:base={last}",
                    f"1:base={following}",
                    f"-1,0:base={last} {tag}",
                    f"0,1:base={tag} {following}",
                ]
            )
            if listed[place]:
                extended[-1] += [f"listed={listed[place]}", f"listed,base={listed[place]} {tag}"]
        return extended

    def _describe(self, word: str) -> list[str]:
        words, folded = self._source_words, fold(word)
        counts = words.get(folded) or words.get(folded.rpartition("-")[2]) or {}
        least = _USUAL_SHARE * sum(counts.values())
        tags = sorted(tag for tag, count in counts.items() if count >= least)
        return [f"usual={' '.join(tags) or '?'}", *(f"may be={tag}" for tag in tags)]


@lru_cache(_REMEMBERED_WORDS)
def _opening(word: str) -> str:
    return _shape(unicodedata.normalize("NFC", word), 1)[:2]
