"""What a user gets on an edition that no model has seen: as installed, built, and taught.

Words are scored without regard to case, and punctuation is left out.
"""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from doc_tables import markdown, percent

import normbench
from normbench import Normaliser
from normbench.api.building import trained_on
from normbench.core.pairs import Pair, Sentences
from normbench.core.tokens import has_letter, is_word
from normbench.corpora.benchmarks import benchmark
from normbench.languages.registry import load_language

# Each test split, and the part of its language's recipe that is left out for it, if any can be.
HELD_OUT = {
    "hungarian-bibles": "hungarian-bibles:Heltai",
    "icelandic-sagas": "icelandic-sagas:Hrafnkels",
    "english-pulter": "english-pulter",
    "german-ridges": "german-ridges",
    "slovene-gaj": "slovene-gaj",
    "french-freem": None,
    "portuguese-ps": None,
    "spanish-ps": None,
    "swedish-gaw": None,
}
TAUGHT = ("english-pulter", "hungarian-hgds", "icelandic-sagas", "spanish-ps", "swedish-gaw")
MOST_TOKENS = 40_000


class Result(NamedTuple):
    accuracy: float
    calibration_error: float


def opening(sentences: Sentences, tokens: int) -> list[list[Pair]]:
    taken = []
    for sentence in sentences:
        taken.append(list(sentence[:tokens]))
        if (tokens := tokens - len(sentence)) <= 0:
            break
    return taken


def scored(model: Normaliser, sentences: Sentences) -> Result:
    ranked = model.rank([[old for old, _ in sentence] for sentence in sentences])
    fold = model.language.casing.fold
    right, confidence = np.array(
        [
            (fold(best.form) == fold(new), best.confidence)
            for (old, new), (best,) in zip(chain(*sentences), ranked, strict=True)
            if old and new and has_letter(old + new)
        ]
    ).T
    bins = np.minimum(confidence * 10, 9).astype(int)
    return Result(right.mean(), np.abs(np.bincount(bins, confidence - right)).sum() / len(right))


def changed_in_modern_side(model: Normaliser, sentences: Sentences) -> float:
    text = "\n\n".join(" ".join(new for _, new in sentence) for sentence in sentences)
    words = sum(is_word(token.text) for token in model.language.tokeniser.split(text))
    return len(model.normalise(text).changes) / words


def other_editions() -> str:
    rows = []
    for name, left_out in HELD_OUT.items():
        lang, test = benchmark(name).language, opening(benchmark(name).load().test, MOST_TOKENS)
        recipe = [part for part in load_language(lang).recipe.datasets if part != left_out]
        models = normbench.train(lang=lang, rules_only=True), trained_on(recipe, lang)
        results = [scored(model, test) for model in models]
        unchanged = scored(normbench.train(method="identity", lang=lang), test)
        rows.append(
            [
                f"`{left_out or name}`",
                "Other editions" if left_out else "Its own corpus",
                *(percent(result.accuracy) for result in (unchanged, *results)),
                " / ".join(percent(result.calibration_error) for result in results),
                " / ".join(percent(changed_in_modern_side(model, test), 2) for model in models),
            ]
        )
        print(*rows[-1], flush=True)
    headings = ["Test text", "Built from", "Unchanged", "As installed", "Built"]
    return markdown([*headings, "Calibration error", "Modern words changed"], rows, labels=2)


def glossary(sentences: Sentences, size: int) -> Sequence[Pair]:
    changed = (
        pair for pair in chain(*sentences) if all(pair) and pair[0].lower() != pair[1].lower()
    )
    return list(dict.fromkeys(changed))[:size]


def taught() -> str:
    rows = []
    for name in TAUGHT:
        corpus, lang = benchmark(name).load(), benchmark(name).language
        lessons = [
            None,
            *(opening(corpus.train, size) for size in (10, 100, 1000)),
            *(glossary(corpus.train, size) for size in (10, 100, 1000)),
        ]
        models = (normbench.train(pairs, lang=lang, rules_only=True) for pairs in lessons)
        rows.append([f"`{name}`", *(percent(scored(m, corpus.test).accuracy) for m in models)])
    sizes = ("10", "100", "1,000")
    headings = [*(f"{size} tokens" for size in sizes), *(f"{size} changes" for size in sizes)]
    return markdown(["Set", "No pairs", *headings], rows)
