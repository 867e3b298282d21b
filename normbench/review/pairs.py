"""Decisions as training pairs."""

from collections.abc import Iterable

from normbench.core.pairs import Pair, Sentences
from normbench.formats.cells import as_text
from normbench.review.decisions import Decision, standing


def training_pairs(decisions: Iterable[Decision]) -> list[list[Pair]]:
    """Each is a sentence of its own, since the words were not neighbours."""
    return [[(made.original, made.replacement)] for made in standing(decisions)]


def pair_file(sentences: Sentences) -> str:
    """What `--train` reads. No cell is one that a spreadsheet would run."""
    rows = (f"{_inert(old)}\t{_inert(new)}\n\n" for sentence in sentences for old, new in sentence)
    return "".join(rows)


def _inert(cell: str) -> str:
    cell = " ".join(cell.split())
    # A spreadsheet takes the quotation marks off first.
    bare = cell.lstrip('" ')
    return cell if as_text(bare) == bare else f"'{cell}"
