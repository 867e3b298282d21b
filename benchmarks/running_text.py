"""Whole sentences as a user gives them, with no tokens marked, and however they are wrapped."""

import io
import tempfile
import textwrap
from collections.abc import Sequence
from pathlib import Path

from doc_tables import markdown, percent
from rapidfuzz.distance import Levenshtein

import normbench
from normbench import Normaliser
from normbench.core.pairs import Pair
from normbench.core.tokens import has_letter
from normbench.corpora.conversions import freem
from normbench.corpora.download import remote_files

WIDTH = 70


def sentence_pairs(split: str) -> list[Pair]:
    names = [name for part in freem.parts() if part.split == split for name in part.files]
    paths = [remote_files()[name].fetch() for name in names]
    return [(old, new) for old, new in freem.rows(paths) if old.strip()]


def normalised(model: Normaliser, text: str) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        (file := Path(scratch, "text.txt")).write_text(text, encoding="utf-8")
        normbench.normalise_files(model, file, result := io.BytesIO())
    return result.getvalue().decode()


def word_error_rate(model: Normaliser, results: Sequence[str], golds: Sequence[str]) -> float:
    def words(line: str) -> list[str]:
        tokens = model.language.tokeniser.split(line.replace("’", "'"))
        return [token.text for token in tokens if has_letter(token.text)]

    pairs = [(words(result), words(gold)) for result, gold in zip(results, golds, strict=True)]
    return sum(Levenshtein.distance(*pair) for pair in pairs) / sum(len(gold) for _, gold in pairs)


def changed_by_wrapping(model: Normaliser, lines: Sequence[str]) -> float:
    paragraphs = [" ".join(lines[start : start + 10]) for start in range(0, len(lines), 10)]
    wrapped = [
        textwrap.fill(paragraph, WIDTH, break_long_words=False, break_on_hyphens=False)
        for paragraph in paragraphs
    ]
    plain, broken = (normalised(model, "\n\n".join(text)).split() for text in (paragraphs, wrapped))
    return Levenshtein.distance(plain, broken) / len(plain)


def french(split: str = "test") -> str:
    olds, golds = zip(*sentence_pairs(split), strict=True)
    models = {
        "Unchanged": normbench.train(method="identity", lang="fr"),
        "No pairs": normbench.train(lang="fr", rules_only=True),
        "Trained on `french-freem`": normbench.train("french-freem"),
    }
    rows = []
    for name, model in models.items():
        results = normalised(model, "\n".join(olds)).split("\n")
        errors, moved = word_error_rate(model, results, golds), changed_by_wrapping(model, olds)
        rows.append([name, percent(1 - errors, 2), f"{1000 * moved:.1f}"])
    return markdown(["Model", "Words right", "Words in 1,000 that wrapping changes"], rows)
