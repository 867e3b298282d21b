"""The table of a corpus's spellings."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from normbench.concordance.context import context
from normbench.concordance.old_looking import confidence_as_written, old_looking
from normbench.core.notebook import html_table
from normbench.core.overwriting import forcing
from normbench.core.paths import as_path
from normbench.core.tokens import is_roman_numeral, is_word
from normbench.formats.base import Passage
from normbench.formats.own_readings import CORRECTION, EXPANSION, GAP_MARK
from normbench.formats.reading import ReadingLine
from normbench.formats.table_writer import save_table
from normbench.formats.word_pairs import WordPair
from normbench.normalisers.base import Normaliser

_EXAMPLE_WIDTH = 30
_SHORT_EXAMPLE = 20


class Spelling(NamedTuple):
    """A row of the table. `modern` is `original` for a word that was left as it is."""

    original: str
    modern: str
    count: int  # type: ignore[assignment]
    confidence: float
    """The mean over its places; 0 for a word of which the model knows nothing."""
    example: str


@dataclass(frozen=True)
class SpellingTable:
    """What `spellings` gives."""

    rows: list[Spelling]
    """Commonest first."""
    failed: dict[Path, str] = field(default_factory=dict)
    """The files that could not be read, each with the reason."""

    def save(self, path: str | PathLike[str], *, force: bool = False) -> None:
        """Write the table, to be corrected and then given as `replace` or as pairs to train on.

        Args:
            path: A `.tsv`, `.csv`, `.xlsx` or `.jsonl` file.
            force: Replace also a file that normbench did not write, or that was changed since.
        """
        with forcing(force):
            save_table(as_path(path), Spelling._fields, self.rows)

    def _repr_html_(self) -> str:
        return html_table(Spelling._fields, self.rows)


@dataclass(slots=True)
class _Seen:
    count: int = 0
    confidence: float = 0.0
    """Summed."""
    example: str = ""


class Tally:
    """Counts each spelling with each form that it got."""

    def __init__(self, normaliser: Normaliser) -> None:
        self._normaliser = normaliser
        self._seen = defaultdict[tuple[str, str], _Seen](_Seen)

    def add(self, passages: Iterable[Passage]) -> None:
        self.add_lines(map(ReadingLine, passages))

    def add_lines(self, lines: Iterable[ReadingLine]) -> None:
        tokeniser = self._normaliser.language.tokeniser
        for line in lines:
            passage = line.passage
            guarded = {at for span in (*passage.fixed, *passage.names) for at in range(*span)}
            for pair in line.pairs(tokeniser):
                if _is_spelling(pair, guarded):
                    self._count(pair, passage.result.original)

    def _count(self, pair: WordPair, text: str) -> None:
        seen = self._seen[pair.original, pair.modern]
        seen.count += 1
        if pair.changes:
            seen.confidence += min(change.confidence for change in pair.changes)
        if len(seen.example) < _SHORT_EXAMPLE:
            before, after = context(text, pair.start, pair.end, _EXAMPLE_WIDTH)
            seen.example = max(seen.example, before + pair.original + after, key=len)

    def spellings(self, *, every_word: bool = False) -> list[Spelling]:
        """Those that were changed somewhere or that look old, or with `every_word` all."""
        fold = self._normaliser.language.casing.fold
        groups = defaultdict[tuple[str, str], Counter[tuple[str, str]]](Counter)
        for (original, modern), seen in self._seen.items():
            groups[fold(original), fold(modern)][original, modern] = seen.count
        changed = {fold(original) for original, modern in self._seen if original != modern}
        results = {modern for original, modern in groups if original != modern}
        left = [original for original, modern in groups if original == modern]
        # A word that the model itself gives as a modern form is one.
        old = old_looking(self._normaliser, (word for word in left if word not in results))
        listed = [word for word in left if every_word or word in changed or word in old]
        confidences = confidence_as_written(self._normaliser, listed)
        unlisted = set(left).difference(listed)
        rows = [
            self._row(written, confidences.get(original, 0.0))
            for (original, modern), written in groups.items()
            if original != modern or original not in unlisted
        ]
        return sorted(rows, key=lambda row: (-row.count, fold(row.original), row.modern))

    def _row(self, written: Counter[tuple[str, str]], as_written: float) -> Spelling:
        """In small letters, unless the word never has them, as a name has not."""
        original, modern = max(
            written, key=lambda pair: (pair[0].islower(), not pair[0].isupper(), written[pair])
        )
        count = written.total()
        confidence = sum(
            as_written * times if old == new else self._seen[old, new].confidence
            for (old, new), times in written.items()
        )
        example = self._seen[original, modern].example
        return Spelling(original, modern, count, round(confidence / count, 2), example)


def _is_spelling(pair: WordPair, guarded: set[int]) -> bool:
    """Not a misprint, a damaged word, or one that stayed for being a name or in Latin."""
    if pair.original != pair.modern:
        is_editorial = any(change.kind in (CORRECTION, EXPANSION) for change in pair.changes)
        is_whole = bool(pair.original and pair.modern) and GAP_MARK not in pair.original
        return is_whole and not is_editorial
    if guarded and not guarded.isdisjoint(range(pair.start, pair.end)):
        return False
    return is_word(pair.original) and not is_roman_numeral(pair.original)
