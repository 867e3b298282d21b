"""Normalising CoNLL-U. A changed token gets `Norm=` in MISC; every other byte stays."""

from collections.abc import Iterator
from functools import partial

from normbench.formats import conllu
from normbench.formats.base import Editor, Part, Passage, Rewritten, Source, batches

_KEY = "Norm"


def parts(source: Source) -> Iterator[Part]:
    number = 1
    lines = source.reader.lines(source.path)
    for batch, size in batches(lines, len, lambda line, _: bool(line.strip())):
        yield Part(partial(_rewrite, source.name, number, batch), size)
        number += len(batch)


def _rewrite(name: str, first_line: int, lines: list[str], editor: Editor) -> Rewritten:
    blocks = list(conllu.blocks(lines, name, first_line))
    results = iter(editor.tokens([[token.form for token in block.tokens] for block in blocks]))
    texts, passages = [], []
    for block in blocks:
        changed = {}
        for token, result in zip(block.tokens, results, strict=False):
            if _KEY in token.misc:
                continue
            passages.append(Passage(f"line {token.line}", result))
            if result.changes:
                old, entry = token.cell(conllu.MISC), conllu.misc_entry(_KEY, result.text)
                changed[token.line] = entry if old == conllu.EMPTY else f"{old}|{entry}"
        texts.append(block.with_cells(conllu.MISC, changed))
    return Rewritten("".join(texts).encode(), passages)
