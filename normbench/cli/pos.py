"""The pos commands."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import normbench
from normbench.cli import options
from normbench.cli.opening import open_normaliser
from normbench.cli.output import output_stream, require_writable
from normbench.cli.scoring import TableColumns, Tables, output_format
from normbench.core.errors import NormbenchError

app = options.command_group("Tag parts of speech, and adapt a tagger to a new domain.")

_METHODS = "source, target, pooled, easyadapt, clinadapt, stacked"

Source = Annotated[
    Path | None,
    Option(metavar="FILE", help="Tagged general text, or a model trained on such text alone."),
]
Target = Annotated[Path | None, Option(metavar="FILE", help="Tagged text of your own domain.")]
Lexicon = Annotated[
    Path | None, Option(metavar="FILE", help="A table of words and tags, or SPECIALIST's LRAGR.")
]
BaseTags = Annotated[
    Path | None,
    Option(metavar="FILE", help="Another tagger's output on --target, in place of --source."),
]
TagColumn = Annotated[
    str | None,
    Option(
        metavar="upos|xpos", help="The CoNLL-U column (default: xpos if the files agree on it)."
    ),
]
NormaliserModel = Annotated[
    Path | None, Option("--normaliser", "--normalizer", metavar="MODEL", help="Normalise first.")
]


@app.command()
def train(
    output: options.OutputFolder,
    source: Source = None,
    target: Target = None,
    adapt: Annotated[
        str | None, Option(metavar="METHOD", help=f"{_METHODS} (the default).")
    ] = None,
    lexicon: Lexicon = None,
    base_tags: BaseTags = None,
    tags: TagColumn = None,
    lang: options.Lang = None,
    encoding: options.Encoding = None,
) -> None:
    """Train a tagger on CoNLL-U or two-column files."""
    from normbench.api.tagging import train_tagger
    from normbench.core.model_folder import require_replaceable

    require_replaceable(output)
    train_tagger(
        source,
        target,
        adapt=adapt,
        lexicon=lexicon,
        base_tags=base_tags,
        tags=tags,
        lang=lang,
        encoding=encoding,
    ).save(output)


@app.command()
def tag(
    model: Annotated[Path, Option(metavar="FOLDER", help="A trained tagger.")],
    file: Annotated[
        Path, Argument(metavar="FILE", help="CoNLL-U, a token a line, or raw text.")
    ] = Path("-"),
    format_name: Annotated[
        str | None,
        Option(
            "--format",
            metavar="F",
            help="Write conllu, tsv or text (default: conllu for CoNLL-U, else tsv).",
        ),
    ] = None,
    input_format: Annotated[
        str | None, Option(metavar="F", help="Read conllu, tsv or text (default: detected).")
    ] = None,
    normaliser: NormaliserModel = None,
    output: options.Output = None,
    encoding: options.Encoding = None,
) -> None:
    """Tag a file. With --normaliser, the tags of the normalised words go on the original tokens."""
    from normbench.core.decoding import TextReader
    from normbench.tagging.documents import tag_document
    from normbench.tagging.tagger import read_tagger

    tagger = read_tagger(model)
    normalising = open_normaliser(normaliser, None) if normaliser else None
    reader = TextReader(encoding, normalising.language.alphabet if normalising else "")
    if format_name is None and output and output.suffix.lower() in (".conllu", ".tsv"):
        format_name = output.suffix.lower()[1:]
    with output_stream(output, [file]) as stream:
        stream.writelines(
            tag_document(file, tagger, reader, normalising, input_format, format_name)
        )


@app.command()
def compare(
    source: Source = None,
    target: Target = None,
    test: Annotated[
        Path | None, Option(metavar="FILE", help="Tagged text. Without it, --target is folded.")
    ] = None,
    methods: Annotated[
        str | None, Option(metavar="A,B", help=f"Of {_METHODS} (default: all that can be trained).")
    ] = None,
    folds: Annotated[int | None, Option(metavar="K", help="Without --test (default: 10).")] = None,
    sizes: Annotated[
        str | None,
        Option(metavar="N,N", help="The learning curve, in target tokens; 'all' alone for none."),
    ] = None,
    lexicon: Lexicon = None,
    base_tags: BaseTags = None,
    test_base_tags: Annotated[
        Path | None, Option(metavar="FILE", help="The other tagger's output on --test.")
    ] = None,
    normaliser: NormaliserModel = None,
    pairs: Annotated[
        str | None,
        Option(metavar="DATASET", help="Untagged old text with its gold normalisation."),
    ] = None,
    tags: TagColumn = None,
    lang: options.Lang = None,
    encoding: options.Encoding = None,
    resamples: Annotated[int, Option(metavar="N", help="For intervals and tests.")] = 10_000,
    seed: Annotated[int, Option(metavar="N", help="Of the resampling.")] = 0,
    as_json: options.Json = False,
    format_name: Annotated[
        str | None, Option("--format", metavar="F", help="table, json, csv, markdown, latex, html.")
    ] = None,
    output: options.Output = None,
    report: Annotated[
        Path | None, Option(metavar="FILE.html", help="Also write a page with charts.")
    ] = None,
    tables: Tables = "",
    table_columns: TableColumns = "",
) -> None:
    """Score the adaptation methods, and tagging before and after normalisation."""
    from normbench.evaluation.rendering import Layout, render_pieces
    from normbench.tagging.report import TaggerReport

    format_name = output_format(format_name, as_json, output)
    layout = Layout(format_name, options.comma_list(tables), options.comma_list(table_columns))
    layout.require_tables_of(TaggerReport)
    wanted = [(output or Path("-"), layout)]
    wanted += [(report, Layout("html"))] if report else []
    files = (source, target, test, lexicon, base_tags, test_base_tags, pairs and Path(pairs))
    require_writable([path for path, _ in wanted], [file for file in files if file])
    comparison = normbench.compare_taggers(
        source,
        target,
        test=test,
        methods=None if methods is None else options.comma_list(methods),
        folds=folds,
        sizes=None if sizes is None else _sizes(sizes),
        lexicon=lexicon,
        base_tags=base_tags,
        test_base_tags=test_base_tags,
        normaliser=normbench.load(normaliser) if normaliser else None,
        pairs=pairs,
        tags=tags,
        lang=lang,
        encoding=encoding,
        resamples=resamples,
        seed=seed,
    )
    for path, its_layout in wanted:
        text = "".join(render_pieces(comparison.report(), its_layout))
        with output_stream(path) as stream:
            stream.write(text)


def _sizes(text: str) -> list[int]:
    sizes = [size for size in options.comma_list(text) if size != "all"]
    if not all(size.isdecimal() for size in sizes):
        raise NormbenchError(f"--sizes is '{text}'. Give numbers of tokens, such as 1000,5000,all.")
    return list(map(int, sizes))
