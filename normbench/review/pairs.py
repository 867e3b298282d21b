"""Decisions as training pairs."""

import random
from collections.abc import Iterable

from normbench.core.pairs import Pair, Sentences
from normbench.review.decisions import Decision
from normbench.review.reviewer import Reviewer
from normbench.review.rulings import standing

_SURE, _SURE_FOR_EACH_DECISION = 0.6, 3
_OPENS_FORMULA = ("=", "+", "-", "@")


def training_pairs(decisions: Iterable[Decision]) -> list[list[Pair]]:
    """Each is a sentence of its own, since the words were not neighbours."""
    return [[(it.original, it.replacement)] for it in standing(decisions)]


def with_counterweight(reviewer: Reviewer, text: str) -> list[list[Pair]]:
    """The decisions, spread among words of `text` and their own contexts that the model is sure of.

    People decide mostly where a model is wrong. Trained on that alone, it learns to doubt all
    that it knew.
    """
    decisions = reviewer.store.all(reviewer.scope)
    pairs = training_pairs(decisions)
    lines = [text, *(" ".join(decision.words) for decision in decisions)]
    sure = [
        [(word.original, word.form)]
        for _, words in reviewer.words(reviewer.draft("\n".join(lines)).passages)
        for word in words
        if word.status == "proposed" and word.confidence >= _SURE
    ]
    chance = random.Random(0)
    pairs += chance.sample(sure, min(len(sure), _SURE_FOR_EACH_DECISION * len(pairs)))
    chance.shuffle(pairs)
    return pairs


def pair_file(sentences: Sentences) -> str:
    """What `--train` reads. No cell is one that a spreadsheet would run."""
    rows = (f"{_inert(old)}\t{_inert(new)}\n\n" for sentence in sentences for old, new in sentence)
    return "".join(rows)


def _inert(cell: str) -> str:
    cell = " ".join(cell.split())
    # A spreadsheet takes the quotation marks off first.
    return f"'{cell}" if cell.lstrip('" ').startswith(_OPENS_FORMULA) else cell
