"""The terms commands that build and search an index."""

import logging
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from normbench.cli import options, terms_extraction
from normbench.cli.output import output_stream, print_json, require_writable
from normbench.cli.terms_options import (
    Clean,
    CleanModel,
    Column,
    FileFormat,
    IndexFolder,
    InputFile,
    ReadyLang,
    ShortcutsFile,
    open_cleaner,
)
from normbench.core.errors import NormbenchError, unknown_name
from normbench.core.json_line import json_line

if TYPE_CHECKING:
    from normbench.terms.coding.results import Coding
    from normbench.terms.concepts import Concept

log = logging.getLogger(__name__)

app = options.command_group("Code phrases to a terminology, and extract them from notes.")

_DETAILS = ("light", "full")

Detail = Annotated[
    str, Option(metavar="light|full", help="full adds each concept's ids, synonyms and types.")
]


@app.command()
def index(
    vocabularies: Annotated[
        list[str],
        Argument(metavar="VOCABULARY...", help="OBO, MEDIC, tables, UMLS RRF files, or `medic`."),
    ],
    output: options.OutputFolder,
    examples: Annotated[
        list[str] | None,
        Option(metavar="FILE", help="Coded mentions: PubTator, BRAT or a table. Repeatable."),
    ] = None,
    abbreviations: Annotated[
        list[Path] | None, Option(metavar="FILE", help="Abbreviations and senses. Repeatable.")
    ] = None,
    source: Annotated[
        list[str] | None,
        Option(metavar="SAB", help="UMLS: only this source, such as SNOMEDCT_US. Repeatable."),
    ] = None,
    types: Annotated[
        list[str] | None,
        Option("--type", metavar="[FILE=]TYPE", help="Give a file's concepts a type. Repeatable."),
    ] = None,
    lang: options.Lang = "en",
    encoding: options.Encoding = None,
) -> None:
    """Build an index of one or more vocabularies."""
    from normbench.api.terms import build_index

    given = [entry.rpartition("=") for entry in types or ()]
    built = build_index(
        vocabularies,
        output,
        examples=examples or (),
        abbreviations=abbreviations or (),
        sources=[name for entry in source or () for name in options.comma_list(entry)],
        types={
            name: kind for file, _, kind in given for name in ([file] if file else vocabularies)
        },
        lang=lang or "en",
        encoding=encoding,
    )
    summary = (
        "Indexed {concepts:,} concepts under {names:,} names, {examples:,} of them in examples"
    )
    log.info(summary.format(**built.index.settings), extra={"summary": True})


@app.command()
def code(
    file: InputFile = "-",
    lang: ReadyLang = None,
    index: IndexFolder = None,
    column: Column = None,
    file_format: FileFormat = None,
    method: Annotated[str, Option(metavar="NAME", help="ranked (default) or thesis.")] = "ranked",
    strict: Annotated[
        bool, Option("--strict/--relaxed", help="Whether a name must cover every word.")
    ] = False,
    spelling: Annotated[bool, Option(help="Whether to correct unknown words.")] = True,
    types: Annotated[
        list[str] | None,
        Option("--type", metavar="TYPE", help="Only this semantic type. Repeatable."),
    ] = None,
    top: Annotated[int, Option(metavar="N", help="The most candidates to give.")] = 5,
    min_fit: Annotated[
        float | None, Option(metavar="X", help="The least fit of an approximate match, 0 to 1.")
    ] = None,
    detail: Detail = "light",
    shortcuts: ShortcutsFile = None,
    cache: Annotated[bool, Option(help="Whether to remember recent phrases.")] = True,
    clean: Clean = False,
    clean_model: CleanModel = None,
    as_json: options.Json = False,
    output: options.Output = None,
    encoding: options.Encoding = None,
) -> None:
    """Code a phrase a line or a cell, or each mention of a PubTator, BRAT or BIO file."""
    from normbench.api import terms
    from normbench.api.findings import notes_in
    from normbench.terms.coding.results import Search

    full = _is_full(detail)
    settings = options.given(min_fit=min_fit)
    search = Search(method, strict, spelling, tuple(types or ()), top, **settings)
    if shortcuts and not shortcuts.is_file():
        raise NormbenchError(f"There is no {shortcuts}. Check the path.")
    sizes = {} if cache else {"cache_size": 0}
    terminology = terms.open_index(index, lang=lang, shortcuts=shortcuts, **sizes)
    terminology.code_all([], search)
    cleaner = open_cleaner(clean, clean_model, terminology.index.language)
    files = notes_in(file, terminology.index.language, column, None, file_format, encoding)
    require_writable([output] if output else [], inputs := [Path(file)])

    def codings() -> Iterator["Coding"]:
        for notes in files:
            for note in notes.documents:
                is_annotated = notes.kind == "annotated"
                phrases = (
                    [span.text for span in note.spans] if is_annotated else [note.text.strip()]
                )
                yield from terminology.code_all(phrases, search, context=note.text, cleaner=cleaner)

    with output_stream(output, inputs) as stream:
        for coding in codings():
            stream.write(
                json_line(coding.to_dict(full)) if as_json else _shown(coding, full) + "\n"
            )


@app.command()
def concept(
    identifier: Annotated[str, Argument(metavar="ID")],
    lang: ReadyLang = None,
    index: IndexFolder = None,
    as_json: options.Json = False,
) -> None:
    """Show a concept with its broader, narrower and related concepts."""
    from normbench.api.terms import open_index
    from normbench.terms.index.store import RELATIONS

    terminology = open_index(index, lang=lang)
    found = terminology.concept(identifier)
    linked = {relation: terminology.related(identifier, relation) for relation in RELATIONS}
    if as_json:
        lists = {key: [one.to_dict(full=False) for one in own] for key, own in linked.items()}
        print_json(found.to_dict() | lists)
        return
    print(f"{found.id}  {found.name}", *_details(found, "  "), sep="\n")
    for relation, concepts in linked.items():
        print(f"  {relation}:{'' if concepts else ' none'}")
        for other in concepts:
            print(f"    {other.id}  {other.name}")


@app.command()
def shortcut(
    phrase: Annotated[str | None, Argument(metavar="[PHRASE]")] = None,
    ids: Annotated[list[str] | None, Argument(metavar="[ID]...")] = None,
    lang: ReadyLang = None,
    index: IndexFolder = None,
    remove: Annotated[bool, Option("--remove", help="Forget the phrase's shortcut.")] = False,
    shortcuts: ShortcutsFile = None,
) -> None:
    """Link a phrase to concepts, which it is then coded to first. With no phrase, list them."""
    from normbench.api.terms import open_index

    terminology = open_index(index, lang=lang, shortcuts=shortcuts)
    if remove and (ids or not phrase):
        raise NormbenchError("--remove takes a phrase and no ids.")
    if phrase is None:
        for known, concepts in terminology.shortcuts().items():
            print(known, *(f"{one.id} {one.name}" for one in concepts), sep="\t")
    elif remove:
        terminology.remove_shortcut(phrase)
    else:
        terminology.add_shortcut(phrase, ids or ())


app.command()(terms_extraction.train)
app.command()(terms_extraction.extract)
app.command()(terms_extraction.evaluate)


def _is_full(detail: str) -> bool:
    if detail not in _DETAILS:
        raise unknown_name("detail", detail, _DETAILS)
    return detail == "full"


def _shown(coding: "Coding", full: bool) -> str:
    if not coding.phrase:
        return ""
    lines = [" ".join(coding.phrase.split())]
    width = max((len(match.concept.id) for match in coding.candidates), default=0)
    for match in coding.candidates:
        via = match.stage if match.searched == lines[0] else f"{match.stage}: {match.searched}"
        concept = f"{match.concept.id:<{width}}  {match.concept.name}"
        lines.append(f"  {match.score:.2f}  {concept}  ({via})")
        lines += _details(match.concept, " " * 8) if full else []
    return "\n".join(lines if coding.candidates else [*lines, "  no match"])


def _details(concept: "Concept", indent: str) -> list[str]:
    lists = {"types": concept.types, "synonyms": concept.synonyms}
    return [f"{indent}{name}: {'; '.join(items)}" for name, items in lists.items() if items]
