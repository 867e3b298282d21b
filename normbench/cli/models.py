"""train and export."""

import logging
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import normbench
from normbench.cli import options
from normbench.core.errors import NormbenchError

log = logging.getLogger(__name__)


def train(
    output: options.OutputFolder,
    dataset: Annotated[
        str | None, Option(metavar="NAME", help="A benchmark, a folder of splits or hf:owner/name.")
    ] = None,
    train: options.TrainFile = None,
    dev: options.DevFile = None,
    method: Annotated[
        str,
        Option(
            metavar="M",
            help="hybrid, smt, levenshtein, filter, grammar, identity, or a chain with +.",
        ),
    ] = "hybrid",
    lang: options.Lang = None,
    rules_only: options.RulesOnly = False,
    lexicons: options.Lexicons = None,
    texts: options.Texts = None,
    modern: Annotated[
        list[Path] | None,
        Option(metavar="FILE", help="hybrid: modern text, for words in context. Repeatable."),
    ] = None,
    columns: options.Columns = options.DEFAULT_COLUMNS,
    encoding: options.Encoding = None,
    alignment: options.Alignment = None,
    decoder: options.Decoder = None,
    lm: options.LanguageModel = None,
    threshold: options.Threshold = None,
    compounds: options.Compounds = None,
    rules: options.Rules = None,
    grammar: options.Grammar = None,
) -> None:
    """Train a normaliser and save it."""
    from normbench.core.model_folder import require_replaceable

    if dataset and train:
        raise NormbenchError("Give either --dataset or --train, not both.")
    if not (dataset or train or lang or lexicons or grammar):
        raise NormbenchError("Nothing to learn from. Give --dataset, --train, --lang or --lexicon.")
    require_replaceable(output)
    settings = options.given(
        alignment=alignment,
        decoder=decoder,
        lm=lm,
        threshold=threshold,
        compounds=compounds,
        rules=rules,
        grammar=grammar,
    )
    normaliser = normbench.train(
        dataset or train,
        method=method,
        dev=dev,
        lang=lang,
        lexicons=lexicons or (),
        texts=texts or (),
        modern=modern or (),
        rules_only=rules_only,
        columns=options.column_pair(columns),
        encoding=encoding,
        **settings,
    )
    normaliser.save(output)
    log.info("Saved the model in %s", output, extra={"summary": True})


def export(
    model: Annotated[Path, Argument(metavar="MODEL", help="A model that has a transducer.")],
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FOLDER", help="Where to write. Default: MODEL-export."),
    ] = None,
) -> None:
    """Write a model's OpenFst machine and ARPA language model."""
    folder = output or Path(f"{model.resolve()}-export")
    print(*normbench.load(model).export(folder), sep="\n")
