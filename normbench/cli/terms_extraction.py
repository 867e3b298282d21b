"""The terms commands that train, run and score extractors."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import tee
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from normbench.cli import options
from normbench.cli.output import output_stream, require_writable
from normbench.cli.terms_options import (
    Clean,
    CleanModel,
    InputFile,
    ShortcutsFile,
    Types,
    open_cleaner,
    renaming,
    sources_of,
)
from normbench.core.errors import NormbenchError, unknown_name
from normbench.core.json_line import json_line

if TYPE_CHECKING:
    from normbench.terms.annotated.documents import Span

log = logging.getLogger(__name__)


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
    if any(given and given.resolve() == output.resolve() for given in (index, pos)):
        raise NormbenchError(f"Writing {output} would replace an input. Choose another name.")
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
    model: options.Model = None,
    index: Annotated[
        Path | None, Option(metavar="FOLDER", help="With no model: search it for best coverage.")
    ] = None,
    to: Annotated[
        str | None, Option(metavar="FORMAT", help="Write pubtator, bio, or brat (to a folder).")
    ] = None,
    types: Types = None,
    shortcuts: ShortcutsFile = None,
    clean: Clean = False,
    clean_model: CleanModel = None,
    as_json: options.Json = False,
    output: options.Output = None,
    encoding: options.Encoding = None,
) -> None:
    """Find the spans of plain text, or of a PubTator, BRAT or BIO file's documents."""
    from normbench.api import terms
    from normbench.terms.annotated.documents import Document
    from normbench.terms.annotated.files import WRITERS, write_brat_folder

    if to is not None and to not in WRITERS:
        raise unknown_name("format", to, WRITERS)
    if (to and as_json) or (to == "brat" and output is None):
        raise NormbenchError("--to goes without --json, and --to brat needs -o FOLDER.")
    if model and not index:
        extractor = terms.load_extractor(model, shortcuts=shortcuts)
    elif index and not model:
        extractor = terms.coverage_extractor(terms.open_index(index, shortcuts=shortcuts))
    else:
        raise NormbenchError("Give either --model, or --index to extract without training.")
    kept = renaming(types)
    if missing := [kind for kind in kept if kind not in ("*", *extractor.types)]:
        raise unknown_name("type", missing[0], extractor.types)
    cleaner = open_cleaner(clean, clean_model, extractor.language)
    sources = sources_of(file, extractor.language, encoding)

    def found() -> Iterator[Document]:
        for source in sources:
            if source.format == "text" and not to:
                lines, copies = tee(line.rstrip("\r\n") for line in source.lines)
                results = zip(copies, extractor.extract_lines(lines, cleaner=cleaner), strict=True)
                for number, (line, spans) in enumerate(results, 1):
                    yield Document(str(number), line, tuple(spans)).retyped(kept)
            else:
                for document in source.documents():
                    spans = extractor.extract(document.text, cleaner=cleaner)
                    yield replace(document, spans=tuple(spans)).retyped(kept)

    if to == "brat" and output:
        write_brat_folder(output, found())
        return
    require_writable([output] if output else [], inputs := [source.path for source in sources])
    with output_stream(output, inputs) as stream:
        for document in found():
            if to:
                stream.write(terms.write_annotated(document, to))
            elif as_json:
                named = {} if sources[0].format == "text" else {"document": document.name}
                spans = {"spans": [span.to_dict() for span in document.spans]}
                stream.write(json_line(named | spans))
            else:
                stream.writelines(_rows(document.name, document.spans))


def _rows(name: str, spans: Iterable["Span"]) -> Iterator[str]:
    for span in spans:
        cells = [name, str(span.start), str(span.end), " ".join(span.text.split()), span.type]
        yield "\t".join([*cells, span.id or "-", *["negated"] * span.negated]) + "\n"


def evaluate(
    gold: Annotated[str, Argument(metavar="GOLD", help="Annotated notes, or `ncbi-disease`.")],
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
    """Score extraction and coding against gold annotations."""
    from normbench.api import terms
    from normbench.api.scoring import render
    from normbench.evaluation.rendering import FORMAT_OF_SUFFIX

    inputs: Sequence[Path] = [Path(gold), *(predicted or ())]
    require_writable([path for path in (output, report) if path], inputs)
    extractors = {str(path): terms.load_extractor(path) for path in models or ()}
    if coverage:
        extractors["coverage"] = terms.coverage_extractor(coverage)
    scores = terms.evaluate_terms(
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
    if report:
        with output_stream(report) as stream:
            stream.write(render(scores, "html"))
    by_suffix = FORMAT_OF_SUFFIX.get(output.suffix.lower() if output else "", "table")
    text = render(scores, "json" if as_json else by_suffix)
    with output_stream(output) as stream:
        stream.write(text)
