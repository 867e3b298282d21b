"""Training, opening and comparing part-of-speech taggers.

Tagged text is the path of a CoNLL-U or two-column file, or a list of sentences of `(token, tag)`.
"""

import logging
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from normbench.api.inputs import PathName
from normbench.core.checksums import fingerprint
from normbench.core.errors import NormbenchError
from normbench.core.pairs import Sentences, count_tokens
from normbench.corpora.sources import CorpusLoader
from normbench.corpora.tables import COLUMNS
from normbench.evaluation.signature import data_fingerprint, sign
from normbench.evaluation.significance import Resampling
from normbench.languages.language import Language
from normbench.normalisers.base import Normaliser
from normbench.tagging.adaptation import CORRECTING, METHODS, RETRAINING
from normbench.tagging.comparison import CorpusSize, TaggerComparison
from normbench.tagging.experiment import Experiment, Split, cross_validation
from normbench.tagging.inputs import Inputs, Tagged
from normbench.tagging.tagger import Tagger, read_tagger

log = logging.getLogger(__name__)

_FOLDS = 10
_CURVE_FRACTIONS = (8, 4, 2)


def train_tagger(
    source: Tagged | Tagger | None = None,
    target: Tagged | None = None,
    *,
    adapt: str | None = None,
    lexicon: PathName | Mapping[str, str] | None = None,
    base_tags: Tagged | None = None,
    tags: str | None = None,
    lang: PathName | None = None,
    encoding: str | None = None,
) -> Tagger:
    """Train on the source domain and adapt to the target, by default with `stacked`.

    `source` may be a tagger trained on the source alone. In its place, `base_tags` may give another
    tagger's output on the target text. `tags` is the CoNLL-U column: "upos" or "xpos".
    """
    others = {"target": target, "target base": base_tags}
    inputs = Inputs.read(source, others, lexicon, tags, lang, encoding)
    trainer, text = inputs.trainer, inputs.text("target")
    method = adapt or next(
        method for method in ("stacked", "target", "source") if not trainer.obstacle(method, text)
    )
    trainer.require(method, text)
    _require_use([method], lexicon=lexicon, base_tags=base_tags)
    tagger = Tagger(method, inputs.column, inputs.language, trainer.train(method, text))
    used = {"source": method != "target", "target": method != "source"}
    sizes = [f"{it.tokens:,} {it.role}" for it in _corpora(inputs) if used[it.role]]
    log.info(
        "Trained %s%s: %s tags, language %s%s",
        *(method, f" on {' and '.join(sizes)} tokens" * bool(sizes)),
        *(inputs.column.upper(), inputs.language),
        f", {len(tagger.rules):,} rules" * (method == "clinadapt"),
        extra={"summary": True},
    )
    return tagger


def load_tagger(path: PathName) -> Tagger:
    return read_tagger(Path(path))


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

    The last method's tagger is also scored before and after `normaliser`: by accuracy on the tagged
    text, and by agreement on `pairs`, which are old tokens with their gold normalisation.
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
    trainer, text = inputs.trainer, inputs.text("target")
    if methods is None:
        methods = [method for method in METHODS if not trainer.obstacle(method, text)]
    chosen = [methods] if isinstance(methods, str) else list(dict.fromkeys(methods))
    if not chosen:
        raise NormbenchError(f"--methods is empty. Choose from: {', '.join(METHODS)}.")
    for method in chosen:
        trainer.require(method, text)
    _require_use(chosen, lexicon=lexicon)

    corpora, old_text = list(_corpora(inputs)), None
    if pairs is not None:
        name, old_text = _test_pairs(pairs, normaliser, encoding)
        corpora.append(_size("pairs", name, old_text))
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
    experiment = Experiment(trainer, chosen, resampling, normaliser)
    if splits:
        tested = inputs.treebanks["target" if test is None else "test"]
        result = experiment.on_gold_tags(result, splits, tested.corrections)
    if sizes is None:
        # Unasked, the curve leaves out the methods that would train on the source at every point.
        quick = [method for method in chosen if method not in RETRAINING]
        experiment_of_curve = replace(experiment, methods=quick)
        whole = count_tokens(splits[0].train.gold) if splits and set(quick) - {"source"} else 0
        sizes = [whole // part for part in _CURVE_FRACTIONS if whole >= part]
    else:
        experiment_of_curve = experiment
    if sizes:
        result = experiment_of_curve.curve(result, splits, sizes)
    return experiment.on_pairs(result, text, old_text) if old_text else result


def _require_use(methods: Sequence[str], **given: Any) -> None:
    for name, value in given.items():
        if value is not None and not set(methods) & set(CORRECTING):
            raise NormbenchError(
                f"--{name.replace('_', '-')} serves {' and '.join(CORRECTING)}, not "
                f"{' or '.join(methods)}. Drop it, or choose one of those with a --target."
            )


def _test_pairs(
    pairs: Any, normaliser: Normaliser | None, encoding: str | None
) -> tuple[str, Sentences]:
    """A benchmark's test split, or the whole of a single file."""
    language = normaliser.language if normaliser else Language()
    corpus = CorpusLoader(language, encoding, COLUMNS).load_splits(pairs, None)
    sentences = ([pair for pair in own if pair[0]] for own in corpus.test or corpus.train)
    return corpus.name + ", test split" * bool(corpus.test), list(filter(None, sentences))


def _size(role: str, name: str, sentences: Sentences) -> CorpusSize:
    words = {word for sentence in sentences for word, _ in sentence}
    return CorpusSize(role, name, len(sentences), count_tokens(sentences), len(words))


def _corpora(inputs: Inputs) -> Iterator[CorpusSize]:
    for role in ("source", "target", "test"):
        if treebank := inputs.treebanks.get(role):
            yield _size(role, treebank.name, treebank.columns[inputs.column])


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
