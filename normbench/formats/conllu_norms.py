"""Normalising CoNLL-U. A changed token gets `Norm=` in MISC; every other byte stays."""

from collections.abc import Iterator
from functools import partial

from normbench.core.changes import Change, Normalised, kind_of_change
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
            misc = token.misc
            result = _own_reading(token.form, misc[_KEY]) if _KEY in misc else result
            space = "" if misc.get("SpaceAfter") == "No" else " "
            ending = "\n" if token is block.tokens[-1] else space
            passages.append(Passage(f"line {token.line}", result, ending=ending))
            if result.changes and _KEY not in misc:
                old, entry = token.cell(conllu.MISC), conllu.misc_entry(_KEY, result.text)
                changed[token.line] = entry if old == conllu.EMPTY else f"{old}|{entry}"
        texts.append(block.with_cells(conllu.MISC, changed))
    return Rewritten("".join(texts).encode(), passages)


def _own_reading(form: str, written: str) -> Normalised:
    norm = "" if written == conllu.EMPTY else written.replace(r"\p", "|")
    change = Change(0, len(form), form, norm, kind_of_change(form, norm), 1.0)
    return Normalised(form, () if norm == form else (change,))
