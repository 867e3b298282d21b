"""Correcting spelling: words on their own, and scripted slips in notes."""

import random
import re
from collections import Counter
from collections.abc import Sequence

import clinical_data as data
from doc_tables import markdown, percent

import normbench
from normbench.clinical.base import ClinicalNormaliser
from normbench.corpora.benchmarks import benchmark

Pairs = Sequence[tuple[str, str]]

METHODS = ("clinical", "siklosi-word", "siklosi-context")


def spelling_only(cleaner: ClinicalNormaliser, texts: Sequence[str]) -> list[normbench.Normalised]:
    try:
        return cleaner.configure(expand=False).normalise_texts(texts)
    finally:
        cleaner.configure(expand=True)


def on_their_own(cleaner: ClinicalNormaliser, pairs: Pairs) -> list[str]:
    """The shares that are corrected and that are changed wrongly. The rest are flagged or left."""
    results = spelling_only(cleaner, [wrong for wrong, _ in pairs])
    counts = Counter[str]()
    for result, (wrong, right) in zip(results, pairs, strict=True):
        if result.text != wrong:
            counts["right" if result.text.lower() == right.lower() else "wrong"] += 1
    return [percent(counts[outcome] / len(pairs)) for outcome in ("right", "wrong")]


def in_context(cleaner: ClinicalNormaliser, lines: Sequence[Pairs]) -> list[str]:
    """The share of slips that are corrected, and of changes that are wrong."""
    texts = ["".join(written for written, _ in line) for line in lines]
    counts = Counter[str]()
    for line, result in zip(lines, spelling_only(cleaner, texts), strict=True):
        made = {change.start: change.replacement for change in result.without_flags().changes}
        counts["changes"] += len(made)
        start = 0
        for written, right in line:
            if written != right:
                counts.update(slips=1, right=made.get(start) == right)
            start += len(written)
    shares = (counts["right"] / counts["slips"], 1 - counts["right"] / counts["changes"])
    return list(map(percent, shares))


def with_slips(texts: Sequence[str], alphabet: str, rate: float) -> list[Pairs]:
    chance = random.Random(0)

    def written(part: str) -> str:
        slips = part.isalpha() and part.islower() and len(part) > 4 and chance.random() < rate
        return data.mistyped(part, alphabet, chance) if slips else part

    return [[(written(part), part) for part in re.split(r"(\W+)", text)] for text in texts]


def spelling_table() -> str:
    learners = [(pair[0], pair[1]) for (pair,) in benchmark("toefl-spell").load().test]
    notes = with_slips(data.notes("mtsamples", "test")[::4], "abcdefghijklmnopqrstuvwxyz", 0.1)
    cleaners = {f"`{method}`": data.english(method) for method in METHODS}
    rows = [
        [name, *on_their_own(cleaner, learners), *in_context(cleaner, notes)]
        for name, cleaner in {**cleaners, "`clinical`, starter": data.starter()}.items()
    ]
    headings = ["Learners: corrected", "miscorrected", "Notes: slips corrected", "wrong changes"]
    return markdown(["Method", *headings], rows)


if __name__ == "__main__":
    print(spelling_table())
