"""A model whose every answer the tests know, and a short way to decide a word."""

from normbench.normalisers.base import Candidate, WordNormaliser

OPINIONS = {
    "ye": [("the", 0.97), ("ye", 0.03)],
    "doe": [("do", 0.55), ("doe", 0.45)],
    "hart": [("hart", 0.4), ("heart", 0.35)],
    "loue": [("love", 0.99)],
    "browne": [("brown", 0.9)],
    "selfe": [("self", 0.9)],
    "in": [("in", 0.96), ("inn", 0.005)],
    "then": [("then", 0.94), ("than", 0.05)],
    "&": [("and", 0.9)],
}


class Opinionated(WordNormaliser):
    _fitted, learn, write, read = True, None, None, None

    def propose_words(self, words, limit):
        return [[Candidate(*opinion) for opinion in OPINIONS.get(word, ())] for word in words]


def unmarked(marked):
    """The text without its brackets, and the span that they enclosed."""
    return marked.replace("[", "").replace("]", ""), (marked.index("["), marked.index("]") - 1)


def decide(reviewer, marked, replacement, everywhere=False):
    text, span = unmarked(marked)
    return reviewer.decide(reviewer.draft(text), *span, replacement, everywhere=everywhere)
