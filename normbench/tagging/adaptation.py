"""The ways to make a tagger for a target domain."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import NamedTuple, TypeAlias

from normbench.core.errors import NormbenchError, unknown_name
from normbench.core.pairs import Sentences, count_tokens, originals
from normbench.tagging.crf import Crf, Rows
from normbench.tagging.features import Features, Hints, TagCounts
from normbench.tagging.generation import count_tags
from normbench.tagging.lexicon import TagLexicon
from normbench.tagging.rule_learning import learn_rules
from normbench.tagging.tagger import Parts, Words, batch_slices
from normbench.tagging.tokenising import TreebankTokeniser

METHODS = ("source", "target", "pooled", "easyadapt", "clinadapt", "stacked")
CORRECTING = ("clinadapt", "stacked")
"""These start from base tags, so they can use a lexicon and correct another tagger."""
RETRAINING = ("pooled", "easyadapt")
"""These learn from the source text anew for every target."""

_Example: TypeAlias = tuple[Rows, Sequence[str]]

# No other feature begins with a control character.
_IN_SOURCE, _IN_TARGET = "\1", "\2"
# On dev data, the best weight for the source's scores fell with the root of the target's size.
_SOURCE_WEIGHT, _UP_TO_TOKENS = 0.3, 2000


class Target(NamedTuple):
    gold: Sentences
    base_tags: Words | None = None
    """Another tagger's, in place of the source tagger's."""


@dataclass(frozen=True)
class Trainer:
    """Holds what all targets share, so that the source tagger is trained only once."""

    features: Features
    source: Sentences = ()
    pretrained: Parts | None = None
    """A saved source tagger, in place of `source`."""
    lexicon: TagLexicon | None = None

    @cached_property
    def source_words(self) -> TagCounts:
        return self.pretrained.source_words if self.pretrained else count_tags(self.source)

    @cached_property
    def _source_tokeniser(self) -> TreebankTokeniser:
        return (
            self.pretrained.tokeniser if self.pretrained else TreebankTokeniser.learn(self.source)
        )

    @cached_property
    def _source_crf(self) -> Crf | None:
        if self.pretrained:
            return self.pretrained.base
        if not self.source:
            return None
        return Crf.train(self._examples(self.source), "Training on the source")

    def obstacle(self, method: str, target: Target) -> str | None:
        """Why a method cannot be trained on what there is, if it cannot."""
        if method not in METHODS:
            raise unknown_name("adaptation method", method, METHODS)
        if method != "source" and not target.gold:
            return f"'{method}' needs tagged text of the target domain. Give --target."
        if method == "target" or self.source or (method in CORRECTING and target.base_tags):
            return None
        if not self.pretrained:
            return f"'{method}' needs tagged text of the source domain. Give --source."
        if method in RETRAINING:
            return f"'{method}' learns from the source text. Give --source a file, not a model."
        return None

    def require(self, method: str, target: Target) -> None:
        if obstacle := self.obstacle(method, target):
            raise NormbenchError(obstacle)

    def train(self, method: str, target: Target, with_lexicon: bool = True) -> Parts:
        if method == "source":
            return Parts(self.features, self._source_tokeniser, self._source_crf, self.source_words)
        tokeniser = TreebankTokeniser.learn(target.gold, self._source_tokeniser)
        if method not in CORRECTING:
            return Parts(self.features, tokeniser, self._single(method, target.gold), {})
        parts = Parts(self.features, tokeniser, self._source_crf, {})
        if method == "stacked":
            return self._stack(parts, target)
        parts = replace(parts, lexicon=self.lexicon if with_lexicon else None)
        tags = parts.final(originals(target.gold), target.base_tags)
        return replace(parts, rules=learn_rules(target.gold, tags))

    def _single(self, method: str, gold: Sentences) -> Crf:
        if method == "target":
            return Crf.train(self._examples(gold), "Training on the target")
        if method == "pooled":
            return Crf.train(self._examples([*self.source, *gold]), "Training on both domains")
        examples = chain(
            _augmented(self._examples(self.source), _IN_SOURCE),
            _augmented(self._examples(gold), _IN_TARGET),
        )
        return Crf.train(examples, "Training on both domains").for_domain(_IN_TARGET, _IN_SOURCE)

    def _stack(self, first: Parts, target: Target) -> Parts:
        """A target tagger that sees the base tags, added to one that does not and to the source's.

        Given the base tags, a tagger leans on them and learns the spelling of words less well.
        """
        base_tags = first.final(originals(target.gold), target.base_tags)
        parts = replace(first, source_words=self.source_words, lexicon=self.lexicon)
        hinted = self._examples(target.gold, parts.hints, base_tags)
        members = [
            (0.5, Crf.train(hinted, "Training on the target with base tags")),
            (0.5, self._single("target", target.gold)),
        ]
        if first.base:
            growth = max(count_tokens(target.gold) / _UP_TO_TOKENS, 1)
            members.append((_SOURCE_WEIGHT / math.sqrt(growth), first.base))
        return replace(parts, stacked=Crf.blend(members))

    def _examples(
        self, sentences: Sentences, hints: Hints | None = None, base_tags: Words = ()
    ) -> Iterator[_Example]:
        words = originals(sentences)
        for batch in batch_slices(words):
            sheet = self.features.of(words[batch])
            rows = (hints.added(sheet, base_tags[batch]) if hints else sheet).rows()
            yield from zip(rows, ([tag for _, tag in own] for own in sentences[batch]), strict=True)


def _augmented(examples: Iterable[_Example], domain: str) -> Iterator[_Example]:
    """Easy Adapt: each feature once for both domains, and once more for its own."""
    for rows, tags in examples:
        yield [[*row, *(domain + name for name in row)] for row in rows], tags
