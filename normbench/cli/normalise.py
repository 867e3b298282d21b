"""normalise."""

import logging
import sys
from pathlib import Path
from typing import Annotated

from typer import Option

import normbench
from normbench.cli import options
from normbench.cli.opening import open_normaliser
from normbench.core.errors import NormbenchError

log = logging.getLogger(__name__)

_FORMATS = "text, tsv, csv, jsonl, conllu, tei, page, alto, xml (any of those three), docx or xlsx"


def normalise(
    files: options.Documents = None,
    model: options.Model = None,
    lang: options.Lang = None,
    file_format: Annotated[
        str | None, Option("--format", metavar="F", help=f"{_FORMATS}. Default: by extension.")
    ] = None,
    column: Annotated[
        str | None, Option(metavar="NAME", help="A table's column of text, by heading or number.")
    ] = None,
    into: Annotated[
        str | None, Option(metavar="NAME", help="The column for results. Default: NAME_normalised.")
    ] = None,
    keep: options.Keep = None,
    replace: Annotated[
        Path | None, Option(metavar="PAIRS", help="Old and new forms that override the model.")
    ] = None,
    min_confidence: Annotated[
        float, Option(metavar="X", min=0, max=1, help="Make only changes at least this sure.")
    ] = 0.0,
    as_json: Annotated[
        bool, Option("--json", help="Give the changes, with their offsets, as JSON Lines.")
    ] = False,
    as_html: options.Html = False,
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="PATH", help="A file, or a folder for several inputs."),
    ] = None,
    in_place: Annotated[
        bool, Option("--in-place", help="Replace each input with its result.")
    ] = False,
    encoding: options.Encoding = None,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
    decoder: options.Decoder = None,
) -> None:
    """Normalise documents: text, TEI, PAGE, ALTO, CoNLL-U, tables and Word files."""
    if as_json and as_html:
        raise NormbenchError("Give either --json or --html, not both.")
    to_screen = output == Path("-") or not (output or in_place)
    outcome = normbench.normalise_files(
        open_normaliser(model, lang, decoder=decoder),
        files or ["-"],
        sys.stdout.buffer if to_screen else output,
        in_place=in_place,
        format=file_format,
        column=column,
        into=into,
        view="json" if as_json else "html" if as_html else None,
        keep=keep,
        replace=replace,
        min_confidence=min_confidence,
        encoding=encoding,
        jobs=jobs,
        scheduler=scheduler,
    )
    done, skipped, failed = map(len, (outcome.done, outcome.skipped, outcome.failed))
    earlier = f"; {skipped:,} had been done by an earlier run" if skipped else ""
    summary = f"Normalised {done:,} of {done + skipped + failed:,} files{earlier}"
    if failed:
        raise NormbenchError(f"{summary}; {failed:,} failed, as said above. Mend and run again.")
    if not to_screen and (done > 1 or skipped):
        log.info("%s", summary, extra={"summary": True})
