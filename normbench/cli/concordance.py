"""spellings and search."""

from collections import Counter
from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

import normbench
from normbench.cli import document_options as documents
from normbench.cli import options
from normbench.cli.opening import open_normaliser
from normbench.cli.output import output_stream, require_writable
from normbench.core.errors import NormbenchError

if TYPE_CHECKING:
    from normbench.concordance.search import Concordance, Hit


def spellings(
    files: options.Documents = None,
    model: options.Model = None,
    lang: options.Lang = None,
    rules_only: options.RulesOnly = False,
    every_word: Annotated[
        bool, Option("--all", help="List also the unchanged words that look modern.")
    ] = False,
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FILE", help="A .tsv, .csv, .xlsx or .jsonl file."),
    ] = None,
    file_format: documents.Format = None,
    column: documents.Column = None,
    skip: documents.Skip = None,
    include: documents.Include = None,
    keep: options.Keep = None,
    replace: documents.Replace = None,
    decisions: documents.Decisions = False,
    min_confidence: documents.MinConfidence = 0.0,
    encoding: options.Encoding = None,
) -> None:
    """List a corpus's spellings and their modern forms, as a table to check and correct."""
    from normbench.concordance.spellings import Spelling
    from normbench.formats.table_writer import table_kind, write_table

    read = [path for path in (*(files or ()), model, keep, replace) if path]
    require_writable([output] if output else [], read)
    table = normbench.spellings(
        open_normaliser(model, lang, rules_only),
        files or ["-"],
        every_word=every_word,
        format=file_format,
        column=column,
        skip=skip or (),
        include=include or (),
        keep=keep,
        replace=replace,
        decisions=decisions and (model or True),
        min_confidence=min_confidence,
        encoding=encoding,
    )
    with output_stream(output, read) as stream:
        write_table(stream.buffer, table_kind(output), Spelling._fields, table.rows)
    _require_all_read(table.failed)


def search(
    word: Annotated[str, Argument(metavar="WORD", help="A word or phrase in modern spelling.")],
    files: options.Documents = None,
    model: options.Model = None,
    lang: options.Lang = None,
    rules_only: options.RulesOnly = False,
    most_lines: Annotated[
        int | None,
        Option("--lines", metavar="N", min=0, help="Show at most N lines for each spelling."),
    ] = None,
    as_pattern: Annotated[
        bool, Option("--regex", help="Print only a regular expression for the spellings.")
    ] = False,
    as_json: options.Json = False,
    cache: Annotated[
        bool, Option("--cache/--no-cache", help="Keep the normalised text for the next search.")
    ] = True,
    output: options.Output = None,
    file_format: documents.Format = None,
    column: documents.Column = None,
    skip: documents.Skip = None,
    include: documents.Include = None,
    keep: options.Keep = None,
    replace: documents.Replace = None,
    decisions: documents.Decisions = False,
    min_confidence: documents.MinConfidence = 0.0,
    encoding: options.Encoding = None,
) -> None:
    """Find every spelling of a modern word, with counts and a concordance."""
    from normbench.api.model_stamps import UnopenedModel, stamp_of_options
    from normbench.core.json_line import json_line

    if as_json and as_pattern:
        raise NormbenchError("Give either --json or --regex, not both. The JSON has the pattern.")
    read = [path for path in (*(files or ()), model, keep, replace) if path]
    require_writable([output] if output else [], read)
    stamp = stamp_of_options(model, lang, rules_only)
    found = normbench.search(
        UnopenedModel(partial(open_normaliser, model, lang, rules_only), stamp),
        files or ["-"],
        word,
        cache=cache,
        format=file_format,
        column=column,
        skip=skip or (),
        include=include or (),
        keep=keep,
        replace=replace,
        decisions=decisions and (model or True),
        min_confidence=min_confidence,
        encoding=encoding,
    )
    shown = _first_of_each(found, most_lines)
    with output_stream(output, read) as stream:
        if as_json:
            summary = {"word": word, "spellings": found.counts, "pattern": found.pattern}
            stream.write(json_line({**summary, "hits": [hit._asdict() for hit in shown]}))
        else:
            stream.write(f"{found.pattern}\n" if as_pattern else "".join(_report(found, shown)))
    _require_all_read(found.failed)


def _first_of_each(found: "Concordance", most: int | None) -> list["Hit"]:
    if most is None:
        return found.hits
    seen, shown = Counter[str](), []
    for hit in found.hits:
        seen[hit.original.lower()] += 1
        if seen[hit.original.lower()] <= most:
            shown.append(hit)
    return shown


def _report(found: "Concordance", shown: list["Hit"]) -> Iterator[str]:
    counts = found.counts
    if not counts:
        yield f"{found.word}: not found\n"
        return
    times = _counted(len(found.hits), "time")
    yield f"{found.word}: {times} in {_counted(len(counts), 'spelling')}\n"
    digits = len(str(max(counts.values())))
    yield from (f"  {count:>{digits}}  {spelling}\n" for spelling, count in counts.items())
    if shown:
        yield "\n"
        # As compilers and grep name a line, which editors and terminals can jump to.
        places = [f"{hit.file}:{hit.place.removeprefix('line ')}:" for hit in shown]
        left, before = max(map(len, places)), max(len(hit.before) for hit in shown)
        for place, hit in zip(places, shown, strict=True):
            yield f"{place:<{left}} {hit.before:>{before}}[{hit.original}]{hit.after}\n"


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _require_all_read(failed: Mapping[Path, str]) -> None:
    if failed:
        raise NormbenchError(
            f"{_counted(len(failed), 'file')} could not be read, as said above, so the result "
            "is not complete. Mend and run again."
        )
