"""compare and evaluate."""

import logging
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import normbench
from normbench.cli import options
from normbench.cli.next_steps import next_steps
from normbench.cli.output import output_stream, require_writable
from normbench.cli.progress import clear_progress
from normbench.core.errors import NormbenchError

log = logging.getLogger(__name__)

Tables = Annotated[
    str, Option("--tables", metavar="A,B", help="Show only these tables; a wrong name lists them.")
]
TableColumns = Annotated[
    str, Option("--table-columns", metavar="A,B", help="Show only these columns, by heading.")
]


def compare(
    datasets: Annotated[
        list[str] | None,
        Argument(
            metavar="DATASET",
            help="Benchmarks, files, folders or hf:owner/name; sv=FILE names a language. "
            "Default: the historical benchmarks on disk.",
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
    cross: Annotated[
        bool, Option("--cross", help="Train on each dataset, and test on each of its language.")
    ] = False,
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
    published: Annotated[
        bool, Option("--published", help="Add the published figures, under their own protocol.")
    ] = False,
    tables: Tables = "",
    table_columns: TableColumns = "",
    fresh: Annotated[
        bool, Option("--fresh", help="Run everything again, reusing no finished run.")
    ] = False,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
    lexicons: options.Lexicons = None,
    texts: options.Texts = None,
    corpus: Annotated[
        list[Path] | None,
        Option(metavar="FILE", help="Raw notes, or mtsamples, for clinical methods. Repeatable."),
    ] = None,
    abbreviations: Annotated[
        list[Path] | None,
        Option(metavar="FILE", help="An inventory, for clinical methods. Repeatable."),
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
    """Train and score the methods on each dataset."""
    from normbench.api.comparison_data import split_language
    from normbench.corpora.sources import data_at_hand, require_known
    from normbench.evaluation.rendering import Layout, render_pieces
    from normbench.evaluation.report import ComparisonReport

    if (datasets and (train or dev or test)) or (dev and not train):
        raise NormbenchError("Name datasets, or give --train with --dev and --test, but not both.")
    sources: list[Any] = [_file_or_name(train)] if train or test else datasets or data_at_hand(lang)
    for source in datasets or ():
        require_known(split_language(source)[1])
    format_name = output_format(format_name, as_json, output)
    layout = Layout(format_name, options.comma_list(tables), options.comma_list(table_columns))
    layout.require_tables_of(ComparisonReport)
    tools = _named_files(predictions or ())
    inputs = [
        *_files_of([*filter(None, [*sources, test])], tools),
        *filter(None, [dev, lm]),
        *(lexicons or ()),
        *(texts or ()),
        *(corpus or ()),
        *(abbreviations or ()),
        *([Path(grammar), Path(grammar.rpartition(":")[0])] if grammar else []),
    ]
    output = output or Path("-")
    require_writable([output, report] if report else [output], inputs)
    comparisons = normbench.compare_all(
        sources,
        dev=_file_or_name(dev),
        test=_file_or_name(test),
        cross=cross,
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
        corpus=corpus or (),
        abbreviations=abbreviations or (),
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
    results = ComparisonReport(comparisons, coverage, published)
    _write(render_pieces(results, layout), output)
    if report:
        _write(render_pieces(results, Layout("html")), report)
    if not (datasets or train or test):
        log.info("\n%s", next_steps(results.comparisons), extra={"summary": True})


def _file_or_name(path: Path | None) -> Path | str | None:
    """A benchmark's name stands for the benchmark, unless a file has it too."""
    from normbench.corpora.benchmarks import is_benchmark

    return str(path) if path and is_benchmark(str(path)) and not path.exists() else path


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
    from normbench.api.comparison_data import split_language
    from normbench.api.scoring import prediction_file
    from normbench.corpora.corpus import SPLITS, Corpus

    for source in sources:
        name = source.name if isinstance(source, Corpus) else str(split_language(source)[1])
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
    scores = normbench.evaluate(
        gold,
        predicted,
        train=train,
        protocol=protocol,
        lang=lang,
        columns=options.column_pair(columns),
        encoding=encoding,
    )
    clear_progress()
    print(normbench.render(scores, "json" if as_json else "table"), end="")
