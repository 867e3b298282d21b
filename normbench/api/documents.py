"""Normalising files and folders."""

from collections.abc import Iterable
from os import PathLike
from typing import IO

from normbench.api.editor import Replacements, open_editor
from normbench.api.inputs import PathName, WordList
from normbench.batch.journal import Journal
from normbench.batch.plan import View, make_plan
from normbench.batch.run import Outcome, Run
from normbench.core.checksums import fingerprint
from normbench.core.decoding import STANDARD_INPUT, TextReader
from normbench.core.errors import NormbenchError, unknown_name
from normbench.core.overwriting import forcing, is_forced
from normbench.core.paths import as_path
from normbench.core.version import __version__
from normbench.core.workers import Workers
from normbench.formats import registry
from normbench.formats.base import Source
from normbench.normalisers.base import Normaliser


def normalise_files(
    model: Normaliser | PathName,
    inputs: PathName | Iterable[PathName],
    output: PathName | IO[bytes] | None = None,
    *,
    in_place: bool = False,
    format: str | None = None,
    column: str | None = None,
    into: str | None = None,
    view: View = None,
    keep: WordList | None = None,
    replace: Replacements = None,
    min_confidence: float = 0.0,
    encoding: str | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    force: bool = False,
) -> Outcome:
    """Normalise files or folders into a file, a folder or a binary stream, as `normalise` does.

    `view` is "json" or "html" for the changes instead of the document. A bad file raises an error
    if it is the only input; among several it is listed in the outcome's `failed`. A file that
    normbench did not write, or that was changed since, is replaced only with `force`.
    """
    if (output is None) != in_place:
        raise NormbenchError("Give either an output (-o) or --in-place, which replaces the inputs.")
    if view not in (None, "json", "html"):
        raise unknown_name("view", view, ("json", "html"))
    if into and not column:
        raise NormbenchError("--into needs --column.")
    paths = [as_path(path) for path in ([inputs] if isinstance(inputs, str | PathLike) else inputs)]
    target, stream = (
        (as_path(output), None) if isinstance(output, str | PathLike) else (None, output)
    )
    format_name = registry.checked_name(format) if format else None
    lists = [as_path(path) for path in (keep, replace) if isinstance(path, str | PathLike)]
    plan = make_plan(
        paths, target, in_place=in_place, format_name=format_name, view=view, protected=lists
    )
    if column:
        registry.require_table((job.source for job in plan.jobs), format_name)
    if stream is not None and stream.isatty() and not view:
        registry.require_readable(paths, format_name)

    editor = open_editor(model, keep, replace, min_confidence, encoding)
    editor.flags = view is not None
    language = editor.normaliser.language
    reader = TextReader(encoding, language.alphabet)
    template = Source(
        STANDARD_INPUT,
        reader,
        language.code,
        column,
        into,
        force=force or is_forced() or view is not None,
    )
    journal = None
    if plan.folder:
        settings = (__version__, editor.fingerprint, format_name, column, into, view, encoding)
        journal = Journal(plan.folder, fingerprint(map(repr, settings)))
    workers = Workers(jobs, scheduler)
    run = Run(plan, editor.opened, template, stream, format_name, view, workers, journal)
    with forcing(force):
        return run.execute()
