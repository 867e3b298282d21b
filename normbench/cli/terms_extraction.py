"""The terms commands that train, run and score extractors."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from normbench.cli import options
from normbench.cli.output import output_stream, require_writable
from normbench.cli.terms_options import (
    Clean,
    CleanModel,
    Column,
    FileFormat,
    InputFile,
    ReadyLang,
    ShortcutsFile,
    Types,
    open_cleaner,
    renaming,
)
from normbench.core.errors import NormbenchError, unknown_name
from normbench.core.json_line import json_line

log = logging.getLogger(__name__)

_TEXT_TABLES = ("csv", "tsv", "jsonl")


def train(
    annotated: Annotated[
        list[str],
        Argument(metavar="ANNOTATED...", help="PubTator, BRAT or BIO, or `ncbi-disease`."),
    ],
    output: options.OutputFolder,
    index: Annotated[
        Path | None, Option(metavar="FOLDER", help="An index, for features and for the spans' ids.")
    ] = None,
    method: Annotated[
        str, Option(metavar="NAME", help="crf (default), or the thesis's forward or best-path.")
    ] = "crf",
    order: Annotated[
        int | None, Option(metavar="N", help="forward, best-path: 2 (default), 3 or 4.")
    ] = None,
    pos: Annotated[
        Path | None, Option(metavar="MODEL", help="forward, best-path: a part-of-speech tagger.")
    ] = None,
    types: Types = None,
    lang: options.Lang = None,
    encoding: options.Encoding = None,
) -> None:
    """Train an extractor on annotated notes."""
    from normbench.api.terms import train_extractor
    from normbench.core.model_folder import require_replaceable

    require_replaceable(output)
    extractor = train_extractor(
        annotated,
        index=index,
        method=method,
        order=order,
        pos=pos,
        types=renaming(types),
        lang=lang,
        encoding=encoding,
    )
    extractor.save(output)
    spans = ", ".join(f"{count:,} {kind}" for kind, count in extractor.settings["spans"].items())
    documents = f"{extractor.settings['documents']:,}"
    log.info("Trained %s on %s documents: %s", method, documents, spans, extra={"summary": True})


def extract(
    file: InputFile = "-",
    lang: ReadyLang = None,
    model: options.Model = None,
    index: Annotated[
        Path | None, Option(metavar="FOLDER", help="Look up this index's names, with no training.")
    ] = None,
    method: Annotated[
        str | None, Option(metavar="NAME", help="With no model: lookup (default) or coverage.")
    ] = None,
    column: Column = None,
    id_column: Annotated[
        str | None,
        Option("--id-column", "--id", metavar="NAME", help="The column that names each note."),
    ] = None,
    file_format: FileFormat = None,
    to: Annotated[
        str | None,
        Option(metavar="FORMAT", help="csv, tsv, jsonl, pubtator, bio, or brat (to a folder)."),
    ] = None,
    types: Types = None,
    shortcuts: ShortcutsFile = None,
    clean: Clean = False,
    clean_model: CleanModel = None,
    jobs: options.Jobs = 1,
    as_json: options.Json = False,
    output: options.Output = None,
    encoding: options.Encoding = None,
) -> None:
    """Find diseases, symptoms and medications in notes, with their codes and assertions.

    -o FILE.csv, .tsv, .xlsx or .jsonl writes a table with a row for each finding.
    """
    from normbench.api.findings import extract_findings
    from normbench.formats.table_writer import table_kind, write_table
    from normbench.terms.annotated.files import WRITERS, write_brat_folder
    from normbench.terms.runs.rows import HEADINGS, finding_rows, json_object, short_rows

    if to not in (None, *WRITERS, *_TEXT_TABLES):
        raise unknown_name("format", str(to), [*WRITERS, *_TEXT_TABLES])
    if (to and as_json) or (to == "brat" and output is None):
        raise NormbenchError("--to goes without --json, and --to brat needs -o FOLDER.")
    if to != "brat":
        require_writable([output] if output else [], [Path(file)])
    findings = extract_findings(
        file,
        lang=lang,
        model=model,
        index=index,
        method=method,
        column=column,
        id_column=id_column,
        format=file_format,
        types=renaming(types),
        shortcuts=shortcuts,
        cleaner=clean_model or clean,
        jobs=jobs,
        encoding=encoding,
        whole_text=to in WRITERS,
    )
    if to == "brat" and output:
        write_brat_folder(output, findings)
        return
    kind = to or table_kind(output)
    # Scripts read these rows by position, and expect no header.
    is_short = kind == "tsv" and not (to or lang) and findings.kind in ("text", "annotated")
    with output_stream(output, [Path(file)]) as stream:
        if kind in WRITERS:
            stream.writelines(map(WRITERS[kind], findings))
        elif as_json:
            stream.writelines(json_line(json_object(note, findings.kind)) for note in findings)
        elif is_short:
            stream.writelines(row for note in findings for row in short_rows(note))
        else:
            write_table(stream.buffer, kind, HEADINGS, finding_rows(findings))


def evaluate(
    gold: Annotated[
        str, Argument(metavar="GOLD", help="Annotated notes, `ncbi-disease` or `negex`.")
    ],
    predicted: Annotated[
        list[Path] | None,
        Argument(metavar="[PREDICTED]...", help="Annotated notes, or `terms code --json` output."),
    ] = None,
    models: Annotated[
        list[Path] | None, Option("--model", metavar="FOLDER", help="An extractor. Repeatable.")
    ] = None,
    index: Annotated[
        Path | None, Option(metavar="FOLDER", help="Code the gold mentions with this index.")
    ] = None,
    coverage: Annotated[
        Path | None, Option(metavar="INDEX", help="Extract by best coverage with this index.")
    ] = None,
    methods: Annotated[str, Option(metavar="A,B", help="The coding methods.")] = "ranked,thesis",
    top: Annotated[int, Option(metavar="K", help="The k of top-k accuracy.")] = 5,
    types: Types = None,
    clean: Clean = False,
    clean_model: CleanModel = None,
    lang: Annotated[str, Option(metavar="L", help="The language to clean in.")] = "en",
    as_json: options.Json = False,
    report: Annotated[Path | None, Option(metavar="FILE", help="Write an HTML report.")] = None,
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FILE", help="Write .txt, .json, .csv, .md or .tex."),
    ] = None,
    encoding: options.Encoding = None,
) -> None:
    """Score extraction and coding against gold annotations, or assertions on `negex`."""
    from normbench.api import terms
    from normbench.api.scoring import render
    from normbench.api.term_scoring import evaluate_assertions, evaluate_terms
    from normbench.corpora.negex import is_negex
    from normbench.evaluation.rendering import FORMAT_OF_SUFFIX, Results

    inputs: Sequence[Path] = [Path(gold), *(predicted or ())]
    require_writable([path for path in (output, report) if path], inputs)
    extractors = {str(path): terms.load_extractor(path) for path in models or ()}
    if coverage:
        extractors["coverage"] = terms.coverage_extractor(coverage)
    scores: Results
    if not is_negex(gold):
        scores = evaluate_terms(
            gold,
            predicted or (),
            extractors=extractors,
            index=index,
            methods=options.comma_list(methods),
            top=top,
            types=renaming(types),
            cleaner=open_cleaner(clean, clean_model, lang),
            encoding=encoding,
        )
    elif predicted or extractors or index:
        raise NormbenchError(
            "`negex` gives its spans, and scores only their assertions. Name it alone."
        )
    else:
        scores = evaluate_assertions(gold)
    if report:
        with output_stream(report) as stream:
            stream.write(render(scores, "html"))
    by_suffix = FORMAT_OF_SUFFIX.get(output.suffix.lower() if output else "", "table")
    text = render(scores, "json" if as_json else by_suffix)
    with output_stream(output) as stream:
        stream.write(text)
