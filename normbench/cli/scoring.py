"""compare and evaluate."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from normbench.cli import options
from normbench.cli.output import percent, print_json, print_table
from normbench.cli.progress import clear_progress
from normbench.core.errors import NormbenchError
from normbench.core.pairs import count_tokens

if TYPE_CHECKING:
    from normbench.evaluation.comparison import Comparison


def compare(
    datasets: Annotated[
        list[str] | None,
        Argument(
            metavar="[DATASET]...",
            help="Benchmarks, files, folders or hf:owner/name. Default: the benchmarks on disk.",
        ),
    ] = None,
    lang: options.Lang = None,
    methods: Annotated[
        str | None, Option(metavar="A,B", help="Methods, or chains like filter+levenshtein.")
    ] = None,
    train: options.TrainFile = None,
    dev: options.DevFile = None,
    test: Annotated[
        Path | None, Option(metavar="FILE", help="Test pairs. Without them, --train is split.")
    ] = None,
    protocol: options.Protocol = "plain",
    as_json: options.Json = False,
    lexicons: options.Lexicons = None,
    columns: options.Columns = options.DEFAULT_COLUMNS,
    encoding: options.Encoding = None,
    alignment: options.Alignment = None,
    decoder: options.Decoder = None,
    lm: options.LanguageModel = None,
    threshold: options.Threshold = None,
    compounds: options.Compounds = None,
    rules: options.Rules = None,
) -> None:
    """Train and score the methods on each dataset."""
    from normbench import api
    from normbench.corpora.sources import data_at_hand, require_known

    if (datasets and (train or dev or test)) or (dev and not train):
        raise NormbenchError("Name datasets, or give --train with --dev and --test, but not both.")
    sources: list[Any] = [train] if train or test else datasets or data_at_hand(lang)
    for source in datasets or ():
        require_known(source)
    arguments = options.given(
        methods=None if methods is None else options.comma_list(methods),
        alignment=alignment,
        decoder=decoder,
        lm=lm,
        threshold=threshold,
        compounds=compounds,
        rules=rules,
    )
    rows = []
    for source in sources:
        comparison = api.compare(
            source,
            dev=dev,
            test=test,
            protocol=protocol,
            lang=lang,
            lexicons=lexicons or (),
            columns=options.column_pair(columns),
            encoding=encoding,
            **arguments,
        )
        rows += comparison.to_dicts()
        if not as_json:
            _print_comparison(comparison)
    if as_json:
        print_json(rows)


def _print_comparison(comparison: "Comparison") -> None:
    corpus, rows = comparison.corpus, comparison.to_dicts()
    sizes = ", ".join(f"{count_tokens(part):,} {split}" for split, part in corpus.splits.items())
    unseen = rows[0]["unseen_tokens"] / rows[0]["tokens"]
    clear_progress()
    print(f"{corpus.name} ({comparison.language}), protocol {comparison.protocol.name}")
    print(f"Tokens: {sizes} ({unseen:.1%} unseen)")
    if corpus.note:
        print(corpus.note)
    own = "pettersson_" if comparison.protocol.pettersson_measures else ""
    rates = {
        "accuracy": "accuracy",
        "CER": "cer",
        "P": f"{own}precision",
        "R": f"{own}recall",
        "F1": f"{own}f1",
        "seen": "seen_accuracy",
        "unseen": "unseen_accuracy",
    }
    times = {"train s": "train_seconds", "run s": "normalise_seconds"}
    print()
    print_table(
        ["method", *rates, *times],
        (
            [
                row["method"],
                *(percent(row[key]) for key in rates.values()),
                *(f"{row[key]:.1f}" for key in times.values()),
            ]
            for row in rows
        ),
        numeric=[*rates, *times],
    )
    print("\nRates in per cent." + (" P, R and F1 as Pettersson et al. count them." if own else ""))
    print(*(row["signature"] for row in rows), "", sep="\n", flush=True)


def evaluate(
    gold: Annotated[str, Argument(metavar="GOLD", help="Gold pairs, or a benchmark's name.")],
    predicted: Annotated[
        Path, Argument(metavar="PREDICTED", help="A result a line, alone or after its original.")
    ],
    train: Annotated[
        str | None, Option(metavar="FILE", help="The training pairs, to tell seen from unseen.")
    ] = None,
    protocol: options.Protocol = "plain",
    as_json: options.Json = False,
    lang: options.Lang = None,
    columns: options.Columns = options.DEFAULT_COLUMNS,
    encoding: options.Encoding = None,
) -> None:
    """Score the output of normbench or of any other tool."""
    from normbench import api

    measures = api.evaluate(
        gold,
        predicted,
        train=train,
        protocol=protocol,
        lang=lang,
        columns=options.column_pair(columns),
        encoding=encoding,
    ).to_dict()
    if as_json:
        print_json(measures)
        return
    rows = [
        (name.replace("_", " "), f"{percent(value)}%" if isinstance(value, float) else f"{value:,}")
        for name, value in measures.items()
        if isinstance(value, int | float)
    ]
    print_table(["measure", "value"], rows, numeric=["value"])
    print(f"\n{measures['signature']}")
