"""What a method got wrong, and which confusions and edits are commonest."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby

from rapidfuzz.distance import Levenshtein

from normbench.core.pairs import Pair
from normbench.evaluation.metrics import outcome_of
from normbench.evaluation.page.explorer import Findings, Mistake, Tally

_COMMONEST = 12
_KINDS = {"botched": "wrong change", "missed": "no change", "spoiled": "needless change"}


def findings(gold: Sequence[Pair], predictions: Sequence[str], seen: Sequence[bool]) -> Findings:
    cases = [(*pair, predicted) for pair, predicted in zip(gold, predictions, strict=True)]
    mistakes = [
        Mistake(
            position,
            right,
            predicted,
            f"{'seen' if seen[position] else 'unseen'}, "
            + _KINDS[outcome_of(original, right, predicted)],
        )
        for position, (original, right, predicted) in enumerate(cases)
        if predicted != right
    ]
    words: Counter[tuple[str, ...]] = Counter()
    letters: Counter[Pair] = Counter()
    needed: Counter[Pair] = Counter()
    failed: Counter[Pair] = Counter()
    for (original, right, predicted), count in Counter(cases).items():
        needed.update(dict.fromkeys(edits(original, right), count))
        if predicted != right:
            words[original, predicted, right] += count
            letters.update(dict.fromkeys(edits(predicted, right), count))
            failed.update(dict.fromkeys(edits(original, right), count))
    tallies = [
        Tally(
            "Commonest confusions",
            ["token", "output", "gold", "tokens"],
            [(*confusion, count) for confusion, count in words.most_common(_COMMONEST)],
        ),
        Tally(
            "Commonest wrong letters",
            ["output", "gold", "tokens"],
            [(*edit, count) for edit, count in letters.most_common(_COMMONEST)],
        ),
        Tally(
            "Commonest edits needed",
            ["original", "gold", "tokens", "of them wrong"],
            [(*edit, count, failed[edit]) for edit, count in needed.most_common(_COMMONEST)],
        ),
    ]
    return Findings(mistakes, tallies)


@lru_cache(maxsize=2**16)
def edits(old: str, new: str) -> tuple[Pair, ...]:
    """The stretches that differ. Neighbouring operations are one edit, such as ff for v."""
    runs = groupby(Levenshtein.opcodes(old, new), key=lambda step: step.tag != "equal")
    changes = (list(run) for differs, run in runs if differs)
    return tuple(
        (old[run[0].src_start : run[-1].src_end], new[run[0].dest_start : run[-1].dest_end])
        for run in changes
    )
