"""Tagging a file as it streams by: CoNLL-U, a token a line, or raw text."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import count, pairwise
from pathlib import Path
from typing import NamedTuple

from normbench.core.collector import collector_paused
from normbench.core.decoding import TextReader
from normbench.core.errors import NormbenchError, unknown_name
from normbench.formats import conllu
from normbench.formats.base import batches
from normbench.formats.rows import Row, open_lines
from normbench.normalisers.base import Normaliser
from normbench.tagging.tag_columns import COLUMNS, tag_of
from normbench.tagging.tagger import Tagger, parts_of
from normbench.tagging.token_rows import checked_tag, tagged_token, token_rows
from normbench.tagging.treebanks import require_overlap

FORMATS = ("conllu", "tsv", "text")

_FORMAT_OF_SUFFIX = {".conllu": "conllu"} | dict.fromkeys(
    [".tsv", ".conll", ".csv", ".xlsx"], "tsv"
)
_LONGEST_SENTENCE = 10_000
_FEWEST_LISTED_TOKENS = 5
_FEWEST_TAGS_TO_JUDGE = 20
_MOST_WORDS_IN_A_TOKEN = 3


class _Sentence(NamedTuple):
    words: Sequence[str]
    base_tags: Sequence[str] = ()
    rewrite: Callable[[Sequence[str]], str] | None = None
    """Its own lines with these tags, for when the output is in the format of the input."""
    text_end: str = "\n"
    touches_next: Sequence[bool] = ()


def tag_document(
    path: Path,
    tagger: Tagger,
    reader: TextReader,
    normaliser: Normaliser | None = None,
    input_format: str | None = None,
    output_format: str | None = None,
) -> Iterator[str]:
    for given in filter(None, (input_format, output_format)):
        if given not in FORMATS:
            raise unknown_name("format", given, FORMATS)
    lines = open_lines(path, reader)
    name = lines.name
    kind = input_format or _detect(path, lines.sample, output_format, parts_of(tagger).tags)
    if kind == "conllu":
        sentences = _of_conllu(conllu.blocks(lines.all, name), name, tagger)
    elif kind == "tsv":
        sentences = _of_rows(token_rows(lines), name, tagger)
    elif tagger.needs_base_tags:
        raise NormbenchError(
            f"{name} is raw text, but this model corrects another tagger's output. Give it that "
            "output, as CoNLL-U or in two columns."
        )
    else:
        sentences = _of_text(lines.all, tagger)
    output_format = output_format or ("conllu" if kind == "conllu" else "tsv")
    write = partial(_written, kind, output_format, tagger.column, count(1))
    for number, batch in enumerate(_in_batches(sentences)):
        base_tags = [sentence.base_tags for sentence in batch] if tagger.needs_base_tags else None
        found = Counter(tag for tags in base_tags or () for tag in tags)
        if not number and found.total() >= _FEWEST_TAGS_TO_JUDGE:
            require_overlap("the model", parts_of(tagger).tags, name, found)
        words = [sentence.words for sentence in batch]
        tags = tagger.tag(words, normaliser=normaliser, base_tags=base_tags)
        yield "".join(map(write, batch, tags))


def _in_batches(sentences: Iterable[_Sentence]) -> Iterator[list[_Sentence]]:
    remaining = batches(sentences, lambda sentence: 1 + 4 * len(sentence.words))
    while True:
        with collector_paused():
            batch, _ = next(remaining, ([], 0))
        if not batch:
            return
        yield batch


def _detect(path: Path, sample: Sequence[str], output: str | None, tags: Sequence[str]) -> str:
    if conllu.resembles(sample):
        return "conllu"
    if by_suffix := _FORMAT_OF_SUFFIX.get(path.suffix.lower()):
        return by_suffix
    lines = [line.strip() for line in sample if line.strip() and not line.startswith("# ")]
    tagged = sum(
        ("\t" in line and len(line.partition("\t")[0].split()) < 3)
        or (len(words := line.split()) == 2 and words[1] in tags and words[1].isupper())
        for line in lines
    )
    lone = sum(len(line.split()) == 1 for line in lines)
    if output == "tsv" and 2 * lone > len(lines):
        # Among lone words, "New York" and "10 mg" are tokens too.
        tagged_or_short = (
            "\t" in line or len(line.split()) <= _MOST_WORDS_IN_A_TOKEN for line in lines
        )
        if all(tagged_or_short):
            return "tsv"
    # A few lone words may as well be headings, unless the output says what is meant.
    if output == "tsv" or (output != "text" and lone >= _FEWEST_LISTED_TOKENS):
        tagged += lone
    return "tsv" if tagged > 0.8 * len(lines) else "text"


def _of_conllu(blocks: Iterable[conllu.Block], name: str, tagger: Tagger) -> Iterator[_Sentence]:
    def base_tag(word: conllu.Node) -> str:
        if (tag := tag_of(word, tagger.column)) is None:
            raise NormbenchError(
                f"{name}, line {word.line}: no tag in the {tagger.column.upper()} column. This "
                "model corrects another tagger's output, so run that tagger first."
            )
        return checked_tag(tag, name, word.line)

    for block in blocks:
        yield _Sentence(
            [word.form for word in block.words],
            list(map(base_tag, block.words)) if tagger.needs_base_tags else (),
            partial(_block_with_tags, block, tagger.column),
            "\n" * bool(block.words),
        )


def _block_with_tags(block: conllu.Block, column: str, tags: Sequence[str]) -> str:
    by_line = {word.line: tag for word, tag in zip(block.words, tags, strict=True)}
    return block.with_cells(COLUMNS[column], by_line)


def _of_rows(rows: Iterable[Row], name: str, tagger: Tagger) -> Iterator[_Sentence]:
    def sentence(own: list[Row]) -> _Sentence:
        tokens = [row for row in own if row.cells and not row.heading]
        for row in tokens:
            if not row.cells[0]:
                raise NormbenchError(
                    f"{name}, line {row.line}: the first column is empty. Put the token there."
                )
        return _Sentence(
            [row.cells[0] for row in tokens],
            [tagged_token(row, name)[1] for row in tokens] if tagger.needs_base_tags else (),
            partial(_with_tags, own),
            "\n" * bool(tokens),
        )

    own: list[Row] = []
    for row in rows:
        own.append(row)
        if not row.cells or len(own) == _LONGEST_SENTENCE:
            yield sentence(own)
            own = []
    yield sentence(own)


def _with_tags(rows: Sequence[Row], tags: Sequence[str]) -> str:
    """One line for each line read."""
    remaining = iter(tags)
    return "".join(
        [
            f"{cells[0]}\t{next(remaining)}\n"
            if cells and not heading
            else "\t".join(cells[:2]) + "\n"
            for _, cells, _, heading in rows
        ]
    )


def _of_text(lines: Iterable[str], tagger: Tagger) -> Iterator[_Sentence]:
    for line in lines:
        sentences = tagger.tokenise(line) or [[]]
        for tokens in sentences:
            yield _Sentence(
                [token.text for token in tokens],
                text_end="\n" if tokens is sentences[-1] else " ",
                touches_next=[one.end == other.start for one, other in pairwise(tokens)],
            )


def _written(
    kind: str,
    output: str,
    column: str,
    numbers: Iterator[int],
    sentence: _Sentence,
    tags: Sequence[str],
) -> str:
    pairs = zip(sentence.words, tags, strict=True)
    if sentence.rewrite and kind == output:
        return sentence.rewrite(tags)
    if output == "text":
        return " ".join(f"{word}/{tag}" for word, tag in pairs) + sentence.text_end
    if not tags:
        return ""
    if output == "conllu":
        touching = iter(sentence.touches_next)
        words = (
            conllu.NewWord(word, {COLUMNS[column]: tag}, next(touching, False))
            for word, tag in pairs
        )
        return conllu.new_block(next(numbers), words)
    return "".join(f"{word}\t{tag}\n" for word, tag in pairs) + "\n"
