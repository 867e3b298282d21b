"""Reading tagged text, and making sure that several files use one tag set."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, zip_longest
from pathlib import Path
from typing import Self

from normbench.core.decoding import TextReader
from normbench.core.errors import NormbenchError, unknown_name
from normbench.core.pairs import Pair, Sentences
from normbench.formats import conllu
from normbench.formats.rows import open_lines
from normbench.tagging.tag_columns import COLUMNS, UNIVERSAL_TAGS, correct_form, tag_of
from normbench.tagging.token_rows import checked_tag, tagged_token, token_rows

MOST_TAGS = 500
"""Time grows with the square of the number of tags."""
LEAST_OVERLAP = 0.5


@dataclass(frozen=True)
class Treebank:
    name: str
    columns: Mapping[str, Sentences]
    """Words with their tags, under "xpos" and "upos" as far as these are complete."""
    gaps: Mapping[str, int] = field(default_factory=dict)
    """For a column that is not, the first line where it is empty."""
    corrections: Sequence[str | None] = ()
    """For each word of CoNLL-U, its right spelling if it is marked as a typo."""
    is_conllu: bool = False

    @classmethod
    def read(cls, path: Path, reader: TextReader) -> Self:
        lines = open_lines(path, reader)
        name = lines.name
        if path.suffix.lower() == ".conllu" or conllu.resembles(lines.sample):
            return cls._of_conllu(name, (block.words for block in conllu.blocks(lines.all, name)))
        sentences: list[list[Pair]] = [[]]
        for row in token_rows(lines):
            if not row.cells:
                sentences.append([])
            elif not row.heading:
                sentences[-1].append(tagged_token(row, name))
        return cls.of(name, sentences)

    @classmethod
    def of(cls, name: str, sentences: Sentences) -> Self:
        """With one tag a word, which serves for either column."""
        sentences = [sentence for sentence in sentences if sentence]
        if not sentences:
            raise _empty(name)
        pairs = set(chain.from_iterable(sentences))
        words, tags = ({pair[side] for pair in pairs} for side in (0, 1))
        if len(tags) > max(2 * len(words), len(UNIVERSAL_TAGS)):
            raise NormbenchError(
                f"{name} has {len(tags):,} different tags for {len(words):,} different tokens. "
                "Put the token in the first column and its tag in the second."
            )
        return cls(name, dict.fromkeys(COLUMNS, sentences))

    @classmethod
    def _of_conllu(cls, name: str, sentences: Iterable[Sequence[conllu.Node]]) -> Self:
        columns: dict[str, list[list[Pair]]] = {column: [] for column in COLUMNS}
        gaps, corrections, distinct = dict[str, int](), list[str | None](), dict[Pair, Pair]()
        for words in filter(None, sentences):
            corrections += map(correct_form, words)
            for column, tagged in columns.items():
                tagged.append([])
                for word in words:
                    if (tag := tag_of(word, column)) is None:
                        gaps.setdefault(column, word.line)
                    else:
                        pair = word.form, checked_tag(tag, name, word.line)
                        tagged[-1].append(distinct.setdefault(pair, pair))
        if not corrections:
            raise _empty(name)
        complete = {column: tagged for column, tagged in columns.items() if column not in gaps}
        return cls(name, complete, gaps, corrections, is_conllu=True)

    def tags(self, column: str) -> Counter[str]:
        if column not in self.columns:
            other = next(iter(self.columns), None)
            raise NormbenchError(
                f"{self.name}, line {self.gaps[column]}: no tag in the {column.upper()} column. "
                + (f"Fill it in, or use --tags {other} throughout." if other else "Fill it in.")
            )
        return Counter(tag for sentence in self.columns[column] for _, tag in sentence)

    def tags_for(self, column: str, gold: "Treebank") -> Sentences:
        """These tags of another tagger, cut into the sentences of the same text with gold tags."""
        own, right = (list(chain.from_iterable(bank.columns[column])) for bank in (self, gold))
        for place, pairs in enumerate(zip_longest(own, right), 1):
            found, wanted = (repr(pair[0]) if pair else "missing" for pair in pairs)
            if found != wanted:
                raise NormbenchError(
                    f"{self.name} ({len(own):,} tokens) does not match {gold.name} "
                    f"({len(right):,}): token {place:,} is {found} in one and {wanted} in the "
                    "other. Run the other tagger on the very same tokens."
                )
        remaining = iter(own)
        return [[next(remaining) for _ in sentence] for sentence in gold.columns[column]]


def _empty(name: str) -> NormbenchError:
    return NormbenchError(
        f"{name} holds no tagged words. Give CoNLL-U, or rows of a token, a tab and its tag."
    )


def choose_column(treebanks: Sequence[Treebank], wanted: str | None) -> str:
    """The column asked for, or else XPOS if all files have it and agree on it, or else UPOS."""
    if wanted and wanted.lower() not in COLUMNS:
        raise unknown_name("tag column", wanted, COLUMNS)
    faults = {column: _fault(treebanks, column) for column in COLUMNS}
    sound = [column for column, fault in faults.items() if fault is None]
    if not any(treebank.is_conllu for treebank in treebanks) and sound and not wanted:
        is_universal = treebanks[0].tags("upos").keys() <= UNIVERSAL_TAGS
        return "upos" if is_universal else "xpos"
    complete = [name for name in faults if all(name in bank.columns for bank in treebanks)]
    column = wanted.lower() if wanted else next(iter([*sound, *complete, "upos"]))
    if fault := faults[column]:
        hint = f" With --tags {sound[0]} all is well." if sound and "--tags" not in fault else ""
        raise NormbenchError(fault + hint)
    return column


def _fault(treebanks: Sequence[Treebank], column: str) -> str | None:
    try:
        first, *others = counts = [treebank.tags(column) for treebank in treebanks]
        for treebank, tags in zip(treebanks, counts, strict=True):
            if len(tags) > MOST_TAGS:
                return (
                    f"{treebank.name} has {len(tags):,} different tags, and at most {MOST_TAGS} "
                    "can be learned. Check that they are tags, or use coarser ones."
                )
        for treebank, tags in zip(treebanks[1:], others, strict=True):
            require_overlap(treebanks[0].name, first, treebank.name, tags)
    except NormbenchError as error:
        return str(error)
    return None


def require_overlap(name: str, known: Collection[str], other: str, tags: Counter[str]) -> None:
    """Refuse `other` if few of its tokens have a tag that `name` uses."""
    shared = sum(count for tag, count in tags.items() if tag in known) / tags.total()
    if shared < LEAST_OVERLAP:
        own, theirs = _commonest(known), _commonest(tags)
        raise NormbenchError(
            f"The tag sets hardly overlap: only {shared:.0%} of the tags in {other} ({theirs}) "
            f"occur in {name} ({own}). Convert one of them to the other's tag set."
        )


def _commonest(tags: Collection[str]) -> str:
    return ", ".join(tag for tag, _ in Counter(tags).most_common(5))
