"""Writing an n-gram model in the ARPA text format."""

import math
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from normbench.core.arrays import owners_of
from normbench.lm.ngram import START, NgramModel

_NEVER = -99.0


def write_arpa(model: NgramModel, names: Sequence[str], path: Path) -> None:
    """`names` spells the ordinary symbols, in order, without white space."""
    words = ["<unk>", "<s>", "</s>", *names]
    starts = [1]
    while starts[-1] < len(model.symbols):
        starts.append(int(model.first_child[starts[-1]]))
    levels = list(pairwise(starts))

    ngrams = ["", *words]
    parents = owners_of(model.first_child)[len(words) :].tolist()
    for parent, symbol in zip(parents, model.symbols[len(ngrams) :].tolist(), strict=True):
        ngrams.append(f"{ngrams[parent]} {words[symbol]}")
    probabilities = (model.costs / -math.log(10)).tolist()
    probabilities[START] = _NEVER
    backoffs = (model.backoff_costs / -math.log(10)).tolist()

    with path.open("w", encoding="utf-8", newline="\n") as arpa:
        arpa.write("\\data\\\n")
        arpa.writelines(f"ngram {n}={end - start}\n" for n, (start, end) in enumerate(levels, 1))
        for order, (start, end) in enumerate(levels, 1):
            arpa.write(f"\n\\{order}-grams:\n")
            arpa.writelines(
                f"{probabilities[node]:.5f}\t{ngrams[node]}\t{backoffs[node]:.5f}\n"
                if backoffs[node]
                else f"{probabilities[node]:.5f}\t{ngrams[node]}\n"
                for node in range(start, end)
            )
        arpa.write("\n\\end\\\n")
