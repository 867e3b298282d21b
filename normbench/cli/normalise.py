"""normalise."""

import logging
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

from typer import Option

import normbench
from normbench.cli import document_options as documents
from normbench.cli import options
from normbench.cli.opening import open_normaliser
from normbench.core.errors import NormbenchError

if TYPE_CHECKING:
    from normbench.formats.reading import Extract

log = logging.getLogger(__name__)


def normalise(
    files: options.Documents = None,
    model: options.Model = None,
    lang: options.Lang = None,
    rules_only: options.RulesOnly = False,
    file_format: documents.Format = None,
    column: documents.Column = None,
    into: Annotated[
        str | None, Option(metavar="NAME", help="The column for results. Default: NAME_normalised.")
    ] = None,
    keep: options.Keep = None,
    replace: documents.Replace = None,
    decisions: documents.Decisions = False,
    min_confidence: documents.MinConfidence = 0.0,
    skip: documents.Skip = None,
    include: documents.Include = None,
    provenance: Annotated[
        bool,
        Option("--provenance", help="TEI: mark new readings as the model's, and declare it."),
    ] = False,
    redo: Annotated[
        bool, Option("--redo", help="TEI: make the readings that are so marked anew.")
    ] = False,
    to: Annotated[
        str | None,
        Option(metavar="F", help="Take out a reading text (text), or tokens (tsv, conllu)."),
    ] = None,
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
        open_normaliser(model, lang, rules_only, decoder=decoder),
        files or ["-"],
        sys.stdout.buffer if to_screen else output,
        in_place=in_place,
        format=file_format,
        column=column,
        into=into,
        view="json" if as_json else "html" if as_html else None,
        to=cast("Extract | None", to and to.lower()),
        skip=skip or (),
        include=include or (),
        provenance=(provenance or redo) and (model.resolve().name if model else True),
        redo=redo,
        keep=keep,
        replace=replace,
        decisions=decisions and (model or True),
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
