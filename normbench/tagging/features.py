"""What the taggers see of a token. Saved weights depend on these names: see `TAGGER.version`."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from functools import cache, lru_cache
from itertools import groupby
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from normbench.core.arrays import Ints
from normbench.tagging.families import WordFamilies
from normbench.tagging.sheet import END, Column, Layout, Sheet, Values

TagCounts: TypeAlias = Mapping[str, Mapping[str, int]]
"""How often each folded word has each tag."""

_REMEMBERED_WORDS = 30_000
_PLAIN_QUOTES = str.maketrans("‘’“”", "''\"\"")
_DIGIT = re.compile(r"\d")
_USUAL_SHARE = 0.1


def fold(word: str) -> str:
    if word.isascii():
        return word.lower()
    return unicodedata.normalize("NFC", word).lower().translate(_PLAIN_QUOTES)


class _Word(NamedTuple):
    text: str
    shape: str
    shown: dict[int, Sequence[str]]
    """The features that it gives to a token that has it at this offset."""


class Features:
    """Spelling, word family and neighbours."""

    def __init__(self, families: WordFamilies) -> None:
        self.families = families
        self._word = lru_cache(_REMEMBERED_WORDS)(self._describe)

    def __reduce__(self) -> tuple[Any, ...]:
        """The cache of words cannot be pickled."""
        return Features, (self.families,)

    def of(self, sentences: Sequence[Sequence[str]]) -> Sheet:
        layout = Layout(sentences)
        words, places = layout.words, layout.places
        described = list(map(self._word, words.names))
        texts = words.renamed([word.text for word in described])
        shapes = words.renamed([word.shape for word in described])
        last, own, following = (texts.at(places + at) for at in (-1, 0, 1))
        ends = own.map(lambda text: text[-2:])
        is_first = np.diff(layout.sentence_of, prepend=-1).clip(max=1)
        flags = (Values(["False", "True"], flag) for flag in (_in_heading(layout), is_first))
        columns = [
            Column([word.shown[at] for word in described], words.index_of[places + at])
            for at in (0, -2, -1, 1, 2)
        ]
        columns += [
            Column.joining("-1,0", last, own),
            Column.joining("0,1", own, following),
            Column.joining("-1,end", last, ends),
            Column.joining("end,1", ends, following),
            Column.joining("shapes", *(shapes.at(places + at) for at in (-1, 0, 1))),
            Column.joining("case", *flags, shapes.at(places).map(lambda shape: shape[:2])),
        ]
        return Sheet(layout, columns)

    def shape(self, word: str) -> str:
        return self._word(word).shape

    def _describe(self, word: str) -> _Word:
        if not word.isascii():
            word = unicodedata.normalize("NFC", word).translate(_PLAIN_QUOTES)
        text, (shape, long_shape) = _DIGIT.sub("0", word.lower()), _shapes(word)
        own = [
            *("bias", f"w={text}", f"shape={shape}", f"shape2={long_shape}"),
            *(f"length={min(len(word), 8)}", f"shape,end={shape[:2]} {text[-1:]}"),
            *[f"end={text[-length:]}" for length in range(1, min(6, len(text)))],
            *[f"start={text[:length]}" for length in range(1, min(5, len(text)))],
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
            own.append(f"head shape={_shapes(word.rpartition('-')[2])[0]}")
            own.append(f"modifier={text.partition('-')[0]}")
        family, telling = self.families.describe(head)
        near = [f"w={text}", f"end3={text[-3:]}", f"end2={text[-2:]}", f"shape={shape}"]
        shown = {-2: near[:1], -1: near, 1: near + telling, 2: near[:1]}
        shown = {at: [f"{at}:{name}" for name in names] for at, names in shown.items()}
        return _Word(text, shape, {0: own + family, **shown})


@cache
def _kind(char: str) -> str:
    return "X" if char.isupper() else "x" if char.isalpha() else "d" if char.isdigit() else char


def _shapes(word: str) -> list[str]:
    """Its kinds of character, with runs cut to one and to two: "Xxd" and "Xxxd" for "Trip5"."""
    return _shortened("".join(map(_kind, word)))


@lru_cache(_REMEMBERED_WORDS)
def _shortened(kinds: str) -> list[str]:
    runs = ["".join(run) for _, run in groupby(kinds)][:8]
    return ["".join(run[:longest] for run in runs)[:8] for longest in (1, 2)]


def _in_heading(layout: Layout) -> Ints:
    """Whether most long words of a token's sentence have capitals, which then say little."""
    words = layout.words.at(layout.places)
    is_long = np.array([len(word) > 3 and word.isalpha() for word in words.names], bool)
    is_capital = is_long & np.array([word[:1].isupper() for word in words.names], bool)
    long, capitals = (
        np.bincount(layout.sentence_of, flag[words.index_of]) for flag in (is_long, is_capital)
    )
    return (capitals > 0.7 * long)[layout.sentence_of].astype(np.int64)


class Hints:
    """What the source domain and a lexicon say of a token, for a second tagger to weigh."""

    def __init__(
        self, features: Features, source_words: TagCounts, listed: Callable[[str], str | None]
    ) -> None:
        self._features, self._source_words, self._listed = features, source_words, listed
        self._usual_tags = lru_cache(_REMEMBERED_WORDS)(self._describe)

    def added(self, sheet: Sheet, base_tags: Sequence[Sequence[str]]) -> Sheet:
        words, places = sheet.layout.words, sheet.layout.places
        tags = Values.padded(base_tags, "", "")
        last, base, following = (tags.at(places + at) for at in (-1, 0, 1))
        usual = words.map(self._usual_tags)
        own = usual.at(places)
        possible = [
            [f"usual={names}", *(f"may be={tag}" for tag in names.split() if names != "?")]
            for names in own.names
        ]
        openings = words.at(places).map(lambda word: self._features.shape(word)[:2])
        columns = [
            Column(possible, own.index_of),
            Column.joining("1:usual", usual.at(places + 1)),
            Column.joining("base", base),
            Column.joining("base,unknown", base, own.map(lambda names: str(names == "?"))),
            Column.joining("base,shape", base, openings),
            Column.joining("-1:base", last),
            Column.joining("1:base", following),
            Column.joining("-1,0:base", last, base),
            Column.joining("0,1:base", base, following),
        ]
        listed = words.at(places).map(lambda word: self._listed(word) or "")
        if any(listed.names):
            unlisted = np.array([not tag for tag in listed.names])[listed.index_of]
            for groups, index in (
                Column.joining("listed", listed),
                Column.joining("listed,base", listed, base),
            ):
                columns.append(Column([*groups, ()], np.where(unlisted, len(groups), index)))
        return Sheet(sheet.layout, [*sheet.columns, *columns])

    def _describe(self, word: str) -> str:
        if word == END:
            return ""
        words, folded = self._source_words, fold(word)
        counts = words.get(folded) or words.get(folded.rpartition("-")[2]) or {}
        least = _USUAL_SHARE * sum(counts.values())
        return " ".join(sorted(tag for tag, count in counts.items() if count >= least)) or "?"
