"""What 500 corrections do for the rest of a text, in the page's order and in reading order.

    python benchmarks/correction_order.py [DATASET...] [--split test] [--scope place] [--retrain]

A simulated editor reviews a benchmark's split with the language's built-in normaliser, through
the code that the page calls, and gives each word that it visits its gold form. The rest is the
words that no order visited, so that all are scored on the same ones. Case does not count.
"""

import argparse
import gc
import tempfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from doc_tables import markdown, percent

from normbench.api import review
from normbench.api.models import built_in
from normbench.core.pairs import Sentences
from normbench.core.spans import Span, spans_of
from normbench.core.tokens import Tokeniser, is_word
from normbench.corpora.benchmarks import benchmark
from normbench.normalisers.base import Normaliser
from normbench.review.decisions import DecisionStore
from normbench.review.doubts import survey
from normbench.review.reviewer import Reviewer

CORRECTIONS = 500
LINE_TOKENS = 50
TABLED_SETS = {"swedish-gaw": "Swedish", "hungarian-hgds": "Hungarian"}
TABLED_ORDERS = {
    "none": "No corrections",
    "reading": "Reading order",
    "reading errors only": "Reading order, counting only wrong words",
    "suggested": "**Check next**, as the page suggests",
}


def laid_out(sentences: Sentences, tokeniser: Tokeniser) -> tuple[str, dict[Span, str]]:
    """The old text, and the gold form at each span that the page shows as one word."""
    lines = [
        sentence[start : start + LINE_TOKENS]
        for sentence in sentences
        for start in range(0, len(sentence), LINE_TOKENS)
    ]
    pairs = [pair for line in lines for pair in line]
    gold = {
        span: new
        for span, (old, new) in zip(spans_of((old for old, _ in pairs), gap=1), pairs, strict=True)
        if is_word(old) and new.strip() and len(tokeniser.split(old)) == 1
    }
    return "\n".join(" ".join(old for old, _ in line) for line in lines), gold


class Editor:
    def __init__(
        self, model: Normaliser, store: DecisionStore, text: str, gold: dict[Span, str]
    ) -> None:
        self.reviewer, self.gold = Reviewer(model, store, "simulation"), gold
        self.draft = self.reviewer.draft(text, separate=True)

    def verdicts(self, start: int = 0, end: int = 10**9) -> dict[Span, bool]:
        forms = {
            (passage.start + word.start, passage.start + word.end): word.form.lower()
            for passage, words in self.reviewer.words(self.draft, self.draft.between(start, end))
            for word in words
        }
        return {
            span: form == self.gold[span].lower()
            for span, form in forms.items()
            if span in self.gold
        }

    def reading(self) -> Iterator[Span]:
        return iter(self.gold)

    def reading_errors_only(self) -> Iterator[Span]:
        """Reads on past the right words for nothing, and spends all 500 on wrong ones."""
        return (span for span in self.gold if not self.verdicts(*span).get(span, True))

    def suggested(self) -> Iterator[Span]:
        """Works through the five words that the page lists, and then looks again."""
        while True:
            doubts = survey(self.reviewer.words(self.draft), 200).doubts
            spans = ((p.start + word.start, p.start + word.end) for p, word, *_ in doubts)
            if not (listed := [span for span in spans if span in self.gold][:5]):
                return
            yield from listed

    def correct(self, order: Iterator[Span], everywhere: bool) -> set[Span]:
        visited = set()
        for span in islice(order, CORRECTIONS):
            self.reviewer.decide(self.draft, *span, self.gold[span], everywhere=everywhere)
            visited.add(span)
        return visited


def simulate(
    name: str, split: str, everywhere: bool, retrain: bool, folder: Path
) -> tuple[int, dict[str, float]]:
    """How many words no order visited, and the accuracy on them after each."""
    corpus = benchmark(name).load()
    model = built_in(corpus.language, rules_only=True)
    text, gold = laid_out(corpus.splits[split], model.language.tokeniser)
    verdicts = {"none": Editor(model, DecisionStore(folder / "none"), text, gold).verdicts()}
    visited: set[Span] = set()
    for order in (Editor.reading, Editor.reading_errors_only, Editor.suggested):
        label, store = (
            order.__name__.replace("_", " "),
            DecisionStore(folder / f"{order.__name__}.db"),
        )
        editor = Editor(model, store, text, gold)
        visited |= editor.correct(order(editor), everywhere)
        verdicts[label] = editor.verdicts()
        if retrain:
            taught = review.retrain(model, store.all(editor.reviewer.scope)).model
            retrained = Editor(taught, store, text, gold)
            verdicts[f"{label}, then retrained"] = retrained.verdicts()
    rest = gold.keys() - visited
    return len(rest), {
        label: sum(right.get(span, False) for span in rest) / len(rest)
        for label, right in verdicts.items()
    }


def order_table() -> str:
    headings, rows = ["Order"], [[title] for title in TABLED_ORDERS.values()]
    for name, language in TABLED_SETS.items():
        with tempfile.TemporaryDirectory() as folder:
            words, scores = simulate(
                name, "test", everywhere=False, retrain=True, folder=Path(folder)
            )
        headings += [f"{language} ({words:,} words)", "then retrained"]
        for row, order in zip(rows, TABLED_ORDERS, strict=True):
            row += [percent(scores[order]), percent(scores.get(f"{order}, then retrained"))]
    return markdown(headings, rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("datasets", nargs="*", default=["swedish-gaw", "hungarian-hgds"])
    parser.add_argument("--split", choices=["train", "dev", "test"], default="test")
    parser.add_argument("--scope", choices=["place", "everywhere"], default="place")
    parser.add_argument("--retrain", action="store_true", help="also retrain on the decisions")
    options = parser.parse_args()
    gc.set_threshold(50_000, 20, 20)
    for name in options.datasets:
        with tempfile.TemporaryDirectory() as folder:
            everywhere = options.scope == "everywhere"
            words, scores = simulate(name, options.split, everywhere, options.retrain, Path(folder))
        print(f"{name}, {options.split}: accuracy on the other {words:,} words")
        for label, accuracy in scores.items():
            print(f"  {label:38}{accuracy:7.1%}")


if __name__ == "__main__":
    main()
