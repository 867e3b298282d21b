"""The experiments of Ferraro et al. (2013), and tagging before and after normalisation."""

import logging
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import NamedTuple

from normbench.core.errors import NormbenchError
from normbench.core.pairs import Sentences, count_tokens, originals
from normbench.evaluation.partitions import folds_of, stretch
from normbench.evaluation.significance import Resampling
from normbench.normalisers.base import Normaliser
from normbench.tagging.adaptation import Target, Trainer
from normbench.tagging.comparison import TaggerComparison
from normbench.tagging.features import fold
from normbench.tagging.scores import Reference, TagScores
from normbench.tagging.tagger import Parts, Tags, Words, tag_forms

log = logging.getLogger(__name__)

OTHER_TAGGER = "base tags"


class Split(NamedTuple):
    train: Target
    test: Target


def tags_of(sentences: Sentences) -> Tags:
    return [[tag for _, tag in sentence] for sentence in sentences]


def cross_validation(target: Target, folds: int, name: str) -> Iterator[Split]:
    """Consecutive parts, so that most of a document stays on one side."""
    if count_tokens(target.gold) < folds:
        raise NormbenchError(f"{name} is too short for {folds} folds. Add text or lower --folds.")
    gold = folds_of(target.gold, folds, name)
    for split, base in zip(gold, folds_of(_with_base_tags(target), folds, name), strict=True):
        yield Split(*(_target(*both, target) for both in zip(split, base, strict=True)))


def _first_tokens(target: Target, size: int) -> Target:
    return _target(stretch(target.gold, 0, size), stretch(_with_base_tags(target), 0, size), target)


def _with_base_tags(target: Target) -> Sentences:
    if not target.base_tags:
        return target.gold
    sentences = zip(originals(target.gold), target.base_tags, strict=True)
    return [list(zip(words, tags, strict=True)) for words, tags in sentences]


def _target(gold: Sentences, base: Sentences, whole: Target) -> Target:
    return Target(gold, tags_of(base) if whole.base_tags else None)


@dataclass(frozen=True)
class Experiment:
    trainer: Trainer
    methods: Sequence[str]
    resampling: Resampling
    normaliser: Normaliser | None = None

    def on_gold_tags(
        self, result: TaggerComparison, splits: Sequence[Split], corrections: Sequence[str | None]
    ) -> TaggerComparison:
        """`corrections` give the right spelling of each test token that is marked as a typo."""
        outputs: dict[str, Tags] = defaultdict(list)
        steps: dict[str, Tags] = defaultdict(list)
        rules, gains, last_taggers = Counter[str](), Counter[str](), []
        for number, (train, test) in enumerate(splits, 1):
            words = originals(test.gold)
            if test.base_tags:
                outputs[OTHER_TAGGER] += map(list, test.base_tags)
            for method in self.methods:
                _announce(method, number, len(splits))
                parts = self.trainer.train(method, train)
                tagged = parts.steps(words, test.base_tags)
                outputs[method] += list(tagged.values())[-1]
                if parts.rules:
                    for step, tags in self._clinadapt_steps(tagged, train, test).items():
                        steps[step] += tags
                    for rule in parts.rules.rules:
                        rules[rule.template.name] += 1
                        gains[rule.template.name] += rule.gain
            if self.normaliser:
                last_taggers.append(parts)
        reference = self._reference(splits)
        result = replace(
            result,
            methods=TagScores.against(reference, outputs, self.resampling),
            steps=TagScores.against(reference, steps, self.resampling) if steps else None,
            rules=rules,
            rule_gains=gains,
        )
        if not self.normaliser:
            return result
        board = self._before_and_after(self.normaliser, last_taggers, splits, corrections)
        return replace(result, normalising=[(self.methods[-1], board)])

    def _clinadapt_steps(
        self, tagged: dict[str, Tags], train: Target, test: Target
    ) -> dict[str, Tags]:
        if "lexicon" not in tagged:
            return {"base": tagged["base"], "base + rules": tagged["rules"]}
        without = self.trainer.train("clinadapt", train, with_lexicon=False)
        return {
            "base": tagged["base"],
            "base + lexicon": tagged["lexicon"],
            "base + lexicon + rules": tagged["rules"],
            "base + rules": without.final(originals(test.gold), test.base_tags),
        }

    def _reference(self, splits: Sequence[Split]) -> Reference:
        known: list[bool] = []
        for train, test in splits:
            seen = {fold(word) for sentence in train.gold for word, _ in sentence}
            words = (fold(word) for sentence in test.gold for word, _ in sentence)
            known += (word in seen or word in self.trainer.source_words for word in words)
        tags = [tags for split in splits for tags in tags_of(split.test.gold)]
        return Reference(
            "accuracy", tags, {"known": known, "unknown": [not flag for flag in known]}
        )

    def curve(
        self, result: TaggerComparison, splits: Sequence[Split], sizes: Sequence[int]
    ) -> TaggerComparison:
        """Each size is the beginning of the target text. The last point is the whole of it."""
        whole = sum(count_tokens(split.train.gold) for split in splits) // len(splits)
        curve = {}
        for size in sorted(size for size in set(sizes) if size < whole):
            smaller = [Split(_first_tokens(train, size), test) for train, test in splits]
            outputs: dict[str, Tags] = defaultdict(list)
            for number, (train, test) in enumerate(smaller, 1):
                for method in self.methods:
                    _announce(f"{method} on {size:,} tokens", number, len(splits))
                    parts = self.trainer.train(method, train)
                    outputs[method] += parts.final(originals(test.gold), test.base_tags)
            curve[size] = TagScores.against(self._reference(smaller), outputs, self.resampling)
        if beyond := [size for size in sizes if size > whole]:
            log.warning("The target has only %s tokens to learn from, not %s.", whole, max(beyond))
        if curve and result.methods:
            curve[whole] = result.methods
        return replace(result, curve=curve)

    def _before_and_after(
        self,
        normaliser: Normaliser,
        taggers: Sequence[Parts],
        splits: Sequence[Split],
        corrections: Sequence[str | None],
    ) -> TagScores:
        gold = [sentence for split in splits for sentence in split.test.gold]
        words = originals(gold)
        texts = {"original": words, "normalised": normaliser.normalise_tokens(words)}
        kinds = {"changed": _differences(words, texts["normalised"])}
        if any(corrections):
            marked = iter(corrections)
            texts["corrected"] = [[next(marked) or word for word in own] for own in words]
            kinds["typo"] = _differences(words, texts["corrected"])
        outputs: dict[str, Tags] = defaultdict(list)
        for name, forms in texts.items():
            remaining = iter(forms)
            for parts, (_, test) in zip(taggers, splits, strict=True):
                own = list(islice(remaining, len(test.gold)))
                outputs[name] += tag_forms(parts, originals(test.gold), own)
        return TagScores.against(
            Reference("accuracy", tags_of(gold), kinds), outputs, self.resampling
        )

    def on_pairs(
        self, result: TaggerComparison, target: Target, pairs: Sentences
    ) -> TaggerComparison:
        """With no gold tags, the tags of the gold-normalised text stand in for them."""
        method, words = self.methods[-1], originals(pairs)
        _announce(f"{method} on the pairs", 1, 1)
        parts, texts = self.trainer.train(method, target), {"original": words}
        modern = tags_of(pairs)
        kinds = {"variant": _differences(words, modern)}
        if self.normaliser:
            texts["normalised"] = self.normaliser.normalise_tokens(words)
            kinds["changed"] = _differences(words, texts["normalised"])
        outputs = {name: tag_forms(parts, words, forms) for name, forms in texts.items()}
        reference = Reference("agreement", tag_forms(parts, words, modern), kinds)
        board = TagScores.against(reference, outputs, self.resampling)
        return replace(result, normalising=[*result.normalising, (method, board)])


def _differences(one: Words, other: Words) -> list[bool]:
    both = zip(chain.from_iterable(one), chain.from_iterable(other), strict=True)
    return [word != form for word, form in both]


def _announce(step: str, number: int, folds: int) -> None:
    log.info(step + f", fold {number} of {folds}" * (folds > 1), extra={"heading": True})
