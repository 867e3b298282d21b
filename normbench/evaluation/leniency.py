"""Datasets whose gold is not the only right answer."""

from collections.abc import Iterable

from normbench.core.pairs import Pair
from normbench.corpora.abbreviating import sense_key
from normbench.corpora.corpus import Corpus


def credited(corpus: Corpus, gold: Iterable[Pair], predictions: Iterable[str]) -> list[str]:
    """The predictions, with the gold in place of each that the corpus also accepts."""

    def accepts(original: str, right: str, predicted: str) -> bool:
        if original == right:
            return original in corpus.unjudged
        is_expanded = corpus.expansions and predicted != original
        return is_expanded and sense_key(predicted) == sense_key(right)

    return [
        right if accepts(original, right, predicted) else predicted
        for (original, right), predicted in zip(gold, predictions, strict=True)
    ]
