"""What a comparison of taggers found."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from normbench.core.pairs import Sentences, count_tokens
from normbench.evaluation.rendering import Report, Results
from normbench.tagging.scores import TagScores


class CorpusSize(NamedTuple):
    role: str
    name: str
    sentences: int
    tokens: int
    words: int

    @classmethod
    def of(cls, role: str, name: str, sentences: Sentences) -> "CorpusSize":
        words = {word for sentence in sentences for word, _ in sentence}
        return cls(role, name, len(sentences), count_tokens(sentences), len(words))


@dataclass(frozen=True, repr=False)
class TaggerComparison(Results):
    corpora: Sequence[CorpusSize]
    signature: str
    folds: int | None = None
    methods: TagScores | None = None
    steps: TagScores | None = None
    """ClinAdapt's."""
    rules: Counter[str] = field(default_factory=Counter)
    """How many rules each template gave, over all folds."""
    rule_gains: Counter[str] = field(default_factory=Counter)
    curve: Mapping[int, TagScores] = field(default_factory=dict)
    """By the number of target tokens learned from."""
    normalising: Sequence[tuple[str, TagScores]] = ()
    """With the method whose tagger was used."""

    def report(self) -> Report:
        from normbench.tagging.report import TaggerReport

        return TaggerReport(self)

    def to_dicts(self) -> list[dict[str, Any]]:
        """An object for each row of each table; `table` says which."""
        rows = [{"table": "corpora", **corpus._asdict()} for corpus in self.corpora]
        rows += _rows("methods", "method", self.methods)
        rows += _rows("steps", "step", self.steps)
        rows += [
            {"table": "rules", "template": name, "rules": count, "gain": self.rule_gains[name]}
            for name, count in self.rules.most_common()
        ]
        for size, board in self.curve.items():
            rows += _rows("curve", "method", board, size=size)
        for method, board in self.normalising:
            rows += _rows("normalising", "text", board, method=method)
        return [row | {"folds": self.folds, "signature": self.signature} for row in rows]


def _rows(table: str, key: str, board: TagScores | None, **more: Any) -> list[dict[str, Any]]:
    if board is None:
        return []
    return [{"table": table, **more, key: name, **board.row(name)} for name in board.rates]
