"""compare and evaluate."""

from collections.abc import Iterator, Sequence
from itertools import tee
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import normbench
from normbench.cli import options
from normbench.cli.output import output_stream, print_json, print_table, require_writable
from normbench.cli.progress import clear_progress
from normbench.core.errors import NormbenchError


def compare(
    datasets: Annotated[
        list[str] | None,
        Argument(
            metavar="DATASET",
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
    predictions: Annotated[
        list[str] | None,
        Option(
            metavar="[NAME=]FILE",
            help="Another tool's output, as a further row. {dataset} is filled in. Repeatable.",
        ),
    ] = None,
    sizes: Annotated[
        str, Option(metavar="N,N", help="A learning curve, in training tokens: 0,100,1000,all.")
    ] = "",
    slices: Annotated[
        int, Option(metavar="N", help="Average each size over so many slices of the training data.")
    ] = 1,
    keep_dev: Annotated[
        bool, Option("--keep-dev", help="Tune on the dev split at every size, not only at all.")
    ] = False,
    folds: Annotated[int | None, Option(metavar="K", help="Cross-validate in K folds.")] = None,
    resamples: Annotated[
        int | None, Option(metavar="N", help="For intervals and tests (default: 10000).")
    ] = None,
    seed: Annotated[int | None, Option(metavar="N", help="Of the resampling (default: 0).")] = None,
    as_json: options.Json = False,
    format_name: Annotated[
        str | None,
        Option(
            "--format",
            metavar="F",
            help="table, json, csv, markdown, latex or html (default: by the extension of -o).",
        ),
    ] = None,
    output: options.Output = None,
    report: Annotated[
        Path | None, Option(metavar="FILE.html", help="Also write a page of charts and errors.")
    ] = None,
    coverage: Annotated[
        bool, Option("--coverage", help="Add a table of coverage and precision by confidence.")
    ] = False,
    fresh: Annotated[
        bool, Option("--fresh", help="Run everything again, reusing no finished run.")
    ] = False,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
    lexicons: options.Lexicons = None,
    texts: options.Texts = None,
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
    """Train and score the methods on each dataset."""
    from normbench.corpora.sources import data_at_hand, require_known
    from normbench.evaluation.rendering import render_pieces

    if (datasets and (train or dev or test)) or (dev and not train):
        raise NormbenchError("Name datasets, or give --train with --dev and --test, but not both.")
    sources: list[Any] = [train] if train or test else datasets or data_at_hand(lang)
    for source in datasets or ():
        require_known(source)
    format_name = output_format(format_name, as_json, output)
    tools = _named_files(predictions or ())
    inputs = [
        *_files_of([*filter(None, [*sources, test])], tools),
        *filter(None, [dev, lm]),
        *(lexicons or ()),
        *(texts or ()),
        *([Path(grammar), Path(grammar.rpartition(":")[0])] if grammar else []),
    ]
    output = output or Path("-")
    require_writable([output, report] if report else [output], inputs)
    comparisons = normbench.compare_all(
        sources,
        dev=dev,
        test=test,
        protocol=protocol,
        predictions=tools,
        sizes=options.comma_list(sizes),
        slices=slices,
        keep_dev=keep_dev,
        folds=folds,
        jobs=jobs,
        scheduler=scheduler,
        fresh=fresh,
        lang=lang,
        lexicons=lexicons or (),
        texts=texts or (),
        columns=options.column_pair(columns),
        encoding=encoding,
        **options.given(
            methods=None if methods is None else options.comma_list(methods),
            resamples=resamples,
            seed=seed,
            alignment=alignment,
            decoder=decoder,
            lm=lm,
            threshold=threshold,
            compounds=compounds,
            rules=rules,
            grammar=grammar and Path(grammar),
        ),
    )
    shown, reported = tee(comparisons)
    _write(render_pieces(shown, format_name, coverage), output)
    if report:
        _write(render_pieces(reported, "html", coverage), report)


def output_format(named: str | None, as_json: bool, output: Path | None) -> str:
    from normbench.evaluation.rendering import FORMAT_OF_SUFFIX, require_format

    if as_json and named not in (None, "json"):
        raise NormbenchError(f"--json and --format {named} disagree. Give one of them.")
    by_suffix = FORMAT_OF_SUFFIX.get(output.suffix.lower()) if output else None
    name = "json" if as_json else named or by_suffix or "table"
    require_format(name)
    return name


def _named_files(entries: Sequence[str]) -> dict[str, str]:
    files: dict[str, str] = {}
    for entry in entries:
        name, _, file = entry.partition("=")
        if not (name and file) or Path(entry).exists():
            name, file = Path(entry).stem, entry
        if name in files:
            raise NormbenchError(
                f"Two prediction files are called '{name}'. Name them: --predictions NAME=FILE."
            )
        files[name] = file
    return files


def _files_of(sources: Sequence[Any], tools: dict[str, str]) -> Iterator[Path]:
    """The files that the datasets and the other tools' predictions may be read from."""
    from normbench.api.scoring import prediction_file
    from normbench.corpora.corpus import SPLITS, Corpus

    for source in sources:
        name = source.name if isinstance(source, Corpus) else str(source)
        yield Path(name)
        yield from (file for split in SPLITS for file in Path(name).glob(f"{split}.*"))
        yield from (prediction_file(pattern, name) for pattern in tools.values())


def _write(pieces: Iterator[str], path: Path) -> None:
    if path == Path("-"):
        for piece in pieces:
            clear_progress()
            print(piece, end="", flush=True)
        return
    # Opened only at the end, so that a run that is killed leaves no draft behind.
    text = "".join(pieces)
    with output_stream(path) as stream:
        stream.write(text)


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
    from normbench.evaluation.summary import percent

    measures = normbench.evaluate(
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
