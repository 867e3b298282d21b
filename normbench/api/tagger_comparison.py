"""Comparing part-of-speech taggers."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from normbench.api.inputs import PathName
from normbench.api.tagging import require_use
from normbench.core.checksums import fingerprint
from normbench.core.errors import NormbenchError
from normbench.core.pairs import Sentences, count_tokens
from normbench.corpora.sources import CorpusLoader
from normbench.corpora.tables import COLUMNS
from normbench.evaluation.signature import data_fingerprint, sign
from normbench.evaluation.significance import Resampling
from normbench.languages.language import Language
from normbench.normalisers.base import Normaliser
from normbench.tagging.adaptation import METHODS, RETRAINING
from normbench.tagging.comparison import CorpusSize, TaggerComparison
from normbench.tagging.experiment import Experiment, Split, cross_validation
from normbench.tagging.inputs import Inputs, Tagged, corpus_sizes
from normbench.tagging.tagger import Tagger

log = logging.getLogger(__name__)

_FOLDS = 10
_CURVE_FRACTIONS = (8, 4, 2)


def compare_taggers(
    source: Tagged | Tagger | None = None,
    target: Tagged | None = None,
    *,
    test: Tagged | None = None,
    methods: Sequence[str] | None = None,
    folds: int | None = None,
    sizes: Sequence[int] | None = None,
    lexicon: PathName | Mapping[str, str] | None = None,
    base_tags: Tagged | None = None,
    test_base_tags: Tagged | None = None,
    normaliser: Normaliser | None = None,
    pairs: Any = None,
    tags: str | None = None,
    lang: PathName | None = None,
    encoding: str | None = None,
    resamples: int = 10_000,
    seed: int = 0,
) -> TaggerComparison:
    """Score the methods on `test`, or else by cross-validation of the target.

    Args:
        source: Tagged general text, or a tagger trained on such text alone.
        target: Tagged text of your own domain.
        test: Tagged text to score on.
        methods: By default all that can be trained.
        folds: Of the target, if there is no `test`; by default ten.
        sizes: The learning curve, in target tokens; empty for none.
        lexicon: A table of words and tags, or SPECIALIST's LRAGR.
        base_tags: Another tagger's output on the target text, in place of `source`.
        test_base_tags: Its output on `test`.
        normaliser: The last method's tagger is also scored before and after it.
        pairs: Old tokens with their gold normalisation, on which agreement is scored.
        tags: The CoNLL-U column, "upos" or "xpos".
        lang: The language; by default it is told from the text.
        encoding: That of files which are not Unicode.
        resamples: For intervals and tests.
        seed: Of the resampling.
    """
    resampling = Resampling(resamples, seed)
    if target is None and test is None and pairs is None:
        raise NormbenchError("There is nothing to test on. Give --target, --test or --pairs.")
    if folds is not None and (folds < 2 or target is None or test is not None):
        raise NormbenchError("--folds cuts --target into two or more parts. Leave out --test.")
    if sizes and (target is None or min(sizes) < 1):
        raise NormbenchError("--sizes are numbers of tokens of --target, from 1 up.")
    if base_tags is not None and (normaliser or pairs is not None):
        raise NormbenchError("Normalised text has no base tags. Give --source, not --base-tags.")
    others = {"target": target, "test": test, "target base": base_tags, "test base": test_base_tags}
    inputs = Inputs.read(source, others, lexicon, tags, lang, encoding)
    text = inputs.text("target")
    chosen = _methods(methods, inputs)
    require_use(chosen, lexicon=lexicon)

    corpora, old_text = corpus_sizes(inputs), None
    if pairs is not None:
        name, old_text = _test_pairs(pairs, normaliser, encoding)
        corpora.append(CorpusSize.of("pairs", name, old_text))
    splits = [] if test is None else [Split(text, inputs.text("test"))]
    if test is None and target is not None:
        folds = folds or _FOLDS
        splits = list(cross_validation(text, folds, inputs.treebanks["target"].name))
    if len(splits) > 1 and (slow := [method for method in chosen if method in RETRAINING]):
        log.info(
            "Every fold trains on the whole source for %s. --methods without them is much faster.",
            " and ".join(slow),
            extra={"summary": True},
        )
    signature = _signature(
        inputs, old_text, normaliser, folds=folds, resamples=resamples, seed=seed
    )
    result = TaggerComparison(corpora, signature, folds)
    experiment = Experiment(inputs.trainer, chosen, resampling, normaliser)
    if splits:
        tested = inputs.treebanks["target" if test is None else "test"]
        result = experiment.on_gold_tags(result, splits, tested.corrections)
    result = _with_curve(result, experiment, splits, sizes)
    return experiment.on_pairs(result, text, old_text) if old_text else result


def _methods(named: Sequence[str] | None, inputs: Inputs) -> list[str]:
    trainer, text = inputs.trainer, inputs.text("target")
    if named is None:
        named = [method for method in METHODS if not trainer.obstacle(method, text)]
    chosen = [named] if isinstance(named, str) else list(dict.fromkeys(named))
    if not chosen:
        raise NormbenchError(f"--methods is empty. Choose from: {', '.join(METHODS)}.")
    for method in chosen:
        trainer.require(method, text)
    return chosen


def _with_curve(
    result: TaggerComparison,
    experiment: Experiment,
    splits: Sequence[Split],
    sizes: Sequence[int] | None,
) -> TaggerComparison:
    if sizes is None:
        # Unasked, the curve leaves out the methods that would train on the source at every point.
        quick = [method for method in experiment.methods if method not in RETRAINING]
        if not splits or set(quick) <= {"source"}:
            return result
        experiment, whole = replace(experiment, methods=quick), count_tokens(splits[0].train.gold)
        sizes = [whole // part for part in _CURVE_FRACTIONS if whole >= part]
    return experiment.curve(result, splits, sizes) if sizes else result


def _test_pairs(
    pairs: Any, normaliser: Normaliser | None, encoding: str | None
) -> tuple[str, Sentences]:
    """A benchmark's test split, or the whole of a single file."""
    language = normaliser.language if normaliser else Language()
    corpus = CorpusLoader(language, encoding, COLUMNS).load_splits(pairs, None)
    sentences = ([pair for pair in own if pair[0]] for own in corpus.test or corpus.train)
    return corpus.name + ", test split" * bool(corpus.test), list(filter(None, sentences))


def _signature(
    inputs: Inputs, pairs: Sentences | None, normaliser: Normaliser | None, **settings: Any
) -> str:
    trainer = inputs.trainer
    texts = [treebank.columns[inputs.column] for treebank in inputs.treebanks.values()]
    return sign(
        {
            "tags": inputs.column,
            "lang": inputs.language,
            **settings,
            "data": data_fingerprint(*texts, pairs or ()),
            "source_model": trainer.pretrained and fingerprint([repr(trainer.source_words)]),
            "lexicon": trainer.lexicon and fingerprint([repr(trainer.lexicon.tags)]),
            "normaliser": normaliser and normaliser.name,
        }
    )
